"""Prints the crate's public API, a declaration a line, from the pages that `cargo doc` wrote."""

import html
import re
import sys
from pathlib import Path

DECLARATION = re.compile(
    r'<pre class="rust item-decl">(.*?)</pre>|<h[34] class="code-header">(.*?)</h[34]>', re.DOTALL
)
# What follows these is the compiler's doing, or is listed under another item.
END = re.compile(r'id="(synthetic-implementations|implementors|deref-methods)')
COLLAPSED = re.compile(r"<summary.*?</summary>|/\* private fields \*/")


def declarations(page: Path) -> list[str]:
    lines = []
    for item, header in DECLARATION.findall(END.split(page.read_text())[0]):
        text = html.unescape(re.sub(r"<.*?>", "", COLLAPSED.sub("", item or header)))
        # A trait's own methods are the trait's to list.
        if not header.startswith(("fn ", "type ")):
            lines.append(("" if item else "    ") + " ".join(text.split()))
    return lines


for page in sorted(Path(sys.argv[1]).glob("*.*.html")):
    print(*declarations(page), sep="\n")
