"""Rule files, their conditions, and the attributes that conditions test."""
