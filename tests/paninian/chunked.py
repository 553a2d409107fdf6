"""Chunked sentences in a short notation, for tests."""

import hdcore


def chunked(*sentences):
    """Each is like `NP>k1:VGF राम/NNP ने/PSP ; VGF खाया/VM/खा/या`: a word is form/POS, then perhaps lemma/vib/gender."""
    lines = []
    for sentence in sentences:
        lines.append("<Sentence id='1'>")
        for number, chunk in enumerate(sentence.split(" ; "), 1):
            opening, *words = chunk.split()
            name, _, arc = opening.partition(">")
            drel = f" drel='{arc}'" if arc else ""
            lines.append(f"{number}\t((\t{name.rstrip('0123456789')}\t<fs name='{name}'{drel}>")
            for place, word in enumerate(words, 1):
                form, pos, lemma, vib, gender = [*word.split("/"), "", "", ""][:5]
                af = f"{(lemma or form).replace(',', 'COMMA')},,{gender},,,d,{vib},"
                lines.append(f"{number}.{place}\t{form}\t{pos}\t<fs af='{af}'>")
            lines.append("\t))")
        lines.append("</Sentence>\n")
    return hdcore.loads("\n".join(lines), "ssf")


def arcs(corpus, *ignored):
    """`child>label>parent` for each word that has a parent."""
    return [
        f"{word.form}>{word.deprel}>{word.parent.form}"
        for sentence in corpus
        for word in sentence
        if word.parent and word.deprel not in ignored
    ]


def saved(folder, text, encoding="utf-8"):
    path = folder / "my.rules"
    path.write_bytes(text.encode(encoding))
    return path
