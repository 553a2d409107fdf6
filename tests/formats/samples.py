"""Small files of each kind, for the tests and as seeds for the fuzzer."""

import io
import zipfile

WORD = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" xmlns:mc="urn:compatibility"'


def zipped(parts):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return data.getvalue()


def word_file(body, prologue="", **notes):
    parts = {f"word/{name}.xml": f"<w:{name} {WORD}>{text}</w:{name}>" for name, text in notes.items()}
    return zipped({"word/document.xml": f"{prologue}<w:document {WORD}><w:body>{body}</w:body></w:document>", **parts})


def run(text):
    return f"<w:r><w:t>{text}</w:t></w:r>"


SENTENCES = ["मौसम", "आज बारिश हुई।¹", "नदी & नाले भर गए।", "छाता लें", "घर रहें", "दिल्ली", "तेज़ हवा"]
PAGE = """<!DOCTYPE html>
<html><head><title>साइट</title><style>p { color: red }</style><script>if (a < b) x("<p>नहीं");</script></head>
<body><h1>मौसम</h1><!-- टिप्पणी --><![if !word]>
<p>आज <b>बा</b>रिश
   हुई।<sup>1</sup> नदी &amp; <a href="other.html">नाले</a>&nbsp;भर &#2327;ए।<span hidden>छिपा</span>
<ul><li>छाता लें<li>घर रहें</ul><svg><svg></svg><text>चित्र</text></svg>
<table><tr><td>दिल्ली<br>तेज़ हवा<img src="x.png" alt="बादल"></table>
"""
MARKDOWN = """---
title: साइट
---
# मौसम

आज **बा**रिश
हुई।<sup>1</sup> नदी & [नाले](other.html) भर `गए`।

```python
print("कोड")
```

1. छाता [लें][ref]
2. [ ] घर रहें

| दिल्ली | तेज़ हवा |
| --- | --- |

[ref]: other.html
"""
DOCX = word_file(
    f'<w:p><w:pPr><w:tabs><w:tab w:val="left"/></w:tabs></w:pPr>{run("मौसम")}</w:p>'
    f"<w:p>{run('आज बा')}<w:ins>{run('रिश')}</w:ins><w:del>{run('ढ़')}</w:del><w:r><w:tab/><w:t>हुई।</w:t></w:r>"
    '<w:r><w:rPr><w:vertAlign w:val="superscript"/></w:rPr><w:t>1</w:t></w:r>'
    f"<w:r><w:instrText>PAGE</w:instrText></w:r><w:hyperlink>{run(' नदी &amp; नाले भर गए।')}</w:hyperlink></w:p><w:p/>"
    f"<w:tbl><w:tr><w:tc><w:p>{run('छाता लें')}<w:r><w:br/></w:r>{run('घर रहें')}</w:p></w:tc></w:tr></w:tbl>"
    f"<mc:Choice><w:p>{run('दिल्ली')}</w:p></mc:Choice><mc:Fallback><w:p>{run('दिल्ली')}</w:p></mc:Fallback>",
    footnotes=f"<w:p>{run('तेज़ हवा')}</w:p>",
)
SRT = """1
00:00:01,000 --> 00:00:03,500
{\\an8}<i>आज बारिश
हुई।</i> 2 < 3

2
00:00:04,000 --> 00:00:05,000 X1:10
- चलोगे
- हाँ
3
00:00:06,000 --> 00:00:07,000
42
"""
VTT = """WEBVTT - फ़िल्म
Kind: captions

NOTE यह टिप्पणी
है

STYLE
::cue { color: red }

पहला
00:01.000 --> 00:03.500 align:start
<v.loud मीरा>चाय &amp; <00:02.000><c.red>पानी</c></v>
"""
GUIDE = """<document docid="d" docnumber=2>
<body encode=UTF-8>
<tb number=1>
<sentence segment="yes" number=1>
Old friends
</sentence>
</tb>
<tb number=2 segment=no>
<sentence number=1>
1\t((\tNP\t<fs poslcat=NM kind=group name=NP>
1.1\tgirls\tNNS\t<fs root=girl cat=n gend=f num=p pers=3 case=0 poslcat=NM kind=word>
\t))
(( VG <ntype=lwg>
sing VB
))
</sentence>
</tb>
</body>
</document>
"""
PLUS = """# global.columns = ID NE FORM UPOS HEAD DEPREL PARSEME:MWE
# sent_id = s1
1-2\t_\tमीराआई\t_\t_\t_\t*
1\tPER\tमीरा\tPROPN\t2\tnsubj\t*
2\t_\tआई\tVERB\t0\troot\t1:VID

"""
