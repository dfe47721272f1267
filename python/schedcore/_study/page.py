"""A report as one HTML file that needs no network and runs no script."""

from base64 import b64encode

from .._views.markup import Markup, joined, tag
from .charts import rendered
from .contents import Caveats, Chart, Heading, Listing, Part, contents
from .scores import Study
from .tables import Table, numeric_columns

_MOST_ROWS = 2_000
_STYLE = Markup("""
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2330; max-width: 64rem; margin: 2rem auto;
       padding: 0 1rem; }
h1 { margin-bottom: 0; overflow-wrap: anywhere; }
h2 { margin: 2.2rem 0 .3rem; border-bottom: 1px solid #d8dce2; }
h3 { margin: 1.4rem 0 .2rem; overflow-wrap: anywhere; }
p { color: #4a5363; margin: .3rem 0 .7rem; }
img { width: 100%; margin-top: .8rem; }
summary { cursor: pointer; margin: .6rem 0; }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: .2rem .7rem; text-align: left; border-bottom: 1px solid #e6e8eb; }
th { position: sticky; top: 0; background: #f3f5f7; }
.figure { text-align: right; white-space: nowrap; }
.scroll { overflow: auto; max-height: 80vh; margin-bottom: .8rem; }
.caveats { background: #fff6e0; border-left: 4px solid #e0a100; padding: .6rem 2rem; }
@media print { .scroll { max-height: none; } }
""")


def page(study: Study) -> str:
    title = f"Batch {study.batch._path.resolve().name}"
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("link", rel="icon", href="data:,"),
        tag("title", title),
        tag("style", _STYLE),
    )
    sections = map(_markup, contents(study))
    return "<!doctype html>\n" + tag(
        "html", head, tag("body", tag("h1", title), *sections), lang="en"
    )


def _markup(part: Part) -> Markup:
    if isinstance(part, Heading):
        return tag(f"h{part.level}", part.text)
    if isinstance(part, Caveats):
        return tag("ul", *(tag("li", text) for text in part.texts), class_="caveats")
    if isinstance(part, Chart):
        return _image(rendered(part.draw, ["svg"])["svg"], part.caption)
    if isinstance(part, Listing):
        table = _table(part.table, part.if_empty)
        return tag("details", tag("summary", part.caption), table) if part.is_folded else table
    return tag("p", part)


def _table(table: Table, if_empty: str = "") -> Markup:
    header, *rows = table
    if not rows:
        return tag("p", tag("em", if_empty))
    shown = rows[:_MOST_ROWS]
    numeric = numeric_columns(table)

    def line(kind: str, cells: list[str]) -> Markup:
        styles = ({"class_": "figure"} if is_figure else {} for is_figure in numeric)
        return tag("tr", *(tag(kind, cell, **s) for cell, s in zip(cells, styles, strict=True)))

    body = tag("tbody", *(line("td", row) for row in shown))
    parts = [tag("div", tag("table", tag("thead", line("th", header)), body), class_="scroll")]
    if hidden := len(rows) - len(shown):
        parts.append(tag("p", f"And {hidden:,} more. The CSV report has every finished run."))
    return joined(parts)


def _image(svg: bytes, description: str) -> Markup:
    source = f"data:image/svg+xml;base64,{b64encode(svg).decode()}"
    return Markup(tag("img", src=source, alt=description).removesuffix("</img>"))
