from hdcore.cli import main

main()
