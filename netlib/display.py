"""Instances and results in words: plain text for a terminal, HTML for Jupyter."""

from collections.abc import Iterable, Sequence
from html import escape

from netlib.design import Design
from netlib.instance import Instance
from netlib.phrases import (
    counted,
    fill,
    headline,
    loads_text,
    named,
    number,
    size_text,
    why_no_design,
)
from netlib.result import Result

__all__ = ["instance_html", "result_html", "result_text"]

_MOST_ROWS = 200  # of one HTML table
_METHOD_WORDS = {
    "exact": "exact branch-and-price",
    "branch": "exact branch-and-price, without enumeration",
    "mesh": "mesh only, no rings",
    "start": "starting solution of §4.4 (a heuristic)",
    "root": "integer solution over the root's columns (a heuristic)",
    "thesis": "the thesis's branch-and-price (§4.5)",
}

Rows = Sequence[Sequence[str]]


def instance_html(instance: Instance) -> str:
    """A summary, with the nodes, edges and demands folded away beneath it."""
    limits = {k.replace("_", " "): v for k, v in vars(instance.ring).items() if v is not None}
    facts = [
        ("Traffic", f"{number(sum(demand.value for demand in instance.demands))} in all"),
        ("Rings", ", ".join(f"{k} {number(v)}" for k, v in limits.items()) or "no limits"),
        ("ADM cost", _spread(node.adm_cost for node in instance.nodes)),
        ("Mesh cost a unit", _spread(e.cost for e in instance.edges if instance.mesh) or "no mesh"),
    ]
    if instance.modules:
        modules = (f"{number(m.size)} units for {number(m.cost)}" for m in instance.modules)
        facts.append(("Modules (full model)", ", ".join(modules)))
    parts = [_heading(named(instance, size_text(instance))), paragraph(instance.description)]
    parts.append(_table((), facts))
    for name in ("nodes", "edges", "demands"):
        if records := getattr(instance, name):
            rows = [[_field(value) for value in vars(record).values()] for record in records]
            parts.append(_folded(name.capitalize(), list(vars(records[0])), rows))
    return html_block(parts)


def result_html(result: Result) -> str:
    """The cost and the bounds, then the rings, with the mesh folded away beneath them."""
    parts = [_heading(headline(result)), paragraph(_remark(result)), _table((), _facts(result))]
    for title, header, rows in _design_tables(result.instance, result.design):
        parts.append(_folded(title, header, rows, is_open=title == "Rings" and len(rows) <= 10))
    return html_block(parts)


def result_text(result: Result) -> str:
    """What `print(result)` and the command line show."""
    lines = [headline(result), *filter(None, [_remark(result)])]
    lines += [f"  {name + ':':<13}{value}" for name, value in _facts(result)]
    for title, header, rows in _design_tables(result.instance, result.design):
        lines.append(f"{title}:")
        for first, *cells in rows:
            details = [f"{name} {cell}" for name, cell in zip(header[1:], cells) if cell]
            if title == "Rings":
                lines += [f"  {first:>2}. {'; '.join(details[:-1])}", f"      {details[-1]}"]
            else:
                lines.append(f"  {first}: {', '.join(details)}")
    # A name must not be able to move the terminal's cursor, or break a line.
    return "\n".join("".join(map(_printable, line)) for line in lines)


def html_text(text: str) -> str:
    """Text that stays text. Each `$` stands in an element of its own, where MathJax leaves it."""
    return escape(text).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")


def paragraph(text: str) -> str:
    return f'<p style="max-width:66em;margin:0.3em 0">{html_text(text)}</p>' if text else ""


def html_block(parts: Iterable[str]) -> str:
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _remark(result: Result) -> str:
    return result.message if result.design else why_no_design(result)


def _facts(result: Result) -> Rows:
    method = [_METHOD_WORDS.get(result.method, result.method)]
    method += ["whole demands"] * (result.split == "whole")
    method += ["full model"] * (result.model == "full")
    facts = [("Method", ", ".join(method))]
    if result.design:
        shares = f"ADMs {number(result.ring_cost)} + mesh {number(result.mesh_cost)}"
        facts.append(("Cost", f"{number(result.cost)} = {shares}"))
    if result.lower_bound is not None:
        gap = "" if result.gap is None else f" (gap {result.gap:.2%})"
        facts.append(("Lower bound", number(result.lower_bound) + gap))
    if result.lp_bound is not None:
        facts.append(("LP bound", number(result.lp_bound)))
    work = {"column": result.history.columns, "tree node": len(result.history.nodes)}
    effort = [counted(count, noun) for noun, count in work.items() if count]
    return [*facts, ("Work", ", ".join([*effort, f"{result.seconds:.2f} s"]))]


def _design_tables(instance: Instance, design: Design | None) -> list[tuple[str, list[str], Rows]]:
    if design is None:
        return []
    rings = [
        (str(n), "–".join(r.cycle), ", ".join(r.adms), fill(instance, r), loads_text(r) or "none")
        for n, r in enumerate(design.rings, start=1)
    ]
    routes = [("–".join(route.path), number(route.value)) for route in design.routes]
    expansions = []
    for bought in design.expansions:
        counts = zip(bought.modules, instance.modules)
        modules = " + ".join(f"{count} × {number(m.size)}" for count, m in counts if count)
        added = number(bought.value) + (f" (modules: {modules})" if modules else "")
        expansions.append((f"{bought.source}–{bought.target}", added))
    tables: list[tuple[str, list[str], Rows]] = [
        ("Rings", ["ring", "cycle", "ADMs", "load", "carries"], rings),
        ("Mesh routes", ["path", "traffic"], routes),
        ("Mesh expansions", ["edge", "added"], expansions),
    ]
    return [table for table in tables if table[2]]


def _heading(text: str) -> str:
    return f"<strong>{html_text(text)}</strong>"


def _table(header: Sequence[str], rows: Rows) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        inner = (f'<{tag} style="text-align:left">{html_text(cell)}</{tag}>' for cell in cells)
        return f"<tr>{''.join(inner)}</tr>"

    head = f"<thead>{line('th', header)}</thead>" if header else ""
    body = "".join(line("td", row) for row in rows[:_MOST_ROWS])
    rest = paragraph(f"and {len(rows) - _MOST_ROWS} more") if len(rows) > _MOST_ROWS else ""
    return f'<table style="margin:0.3em 0">{head}<tbody>{body}</tbody></table>{rest}'


def _folded(title: str, header: Sequence[str], rows: Rows, *, is_open: bool = False) -> str:
    summary = f'<summary style="cursor:pointer">{title} ({len(rows)})</summary>'
    return f"<details{' open' * is_open}>{summary}{_table(header, rows)}</details>"


def _spread(values: Iterable[float]) -> str:
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(map(number, ordered[:1] + ordered[-1:])))


def _field(value: str | float | None) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value if isinstance(value, str) else number(value)


def _printable(letter: str) -> str:
    return repr(letter)[1:-1] if letter < " " or "\x7f" <= letter < "\xa0" else letter
