"""The figures as the Markdown tables of docs/performance.md."""

from collections.abc import Iterable, Sequence

from .figures import TARGETS, Figure, Target


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def targets(figures: list[Figure]) -> str:
    def row(target: Target) -> list[str]:
        ratio = target.ratio(figures)
        case = f"`{target.case}`" + ("" if target.subject == "rimeid" else f" of {target.subject}")
        peer = "an unleased ID" if target.peer == "rimeid" else target.peer
        shown = f"{ratio:.2f}" if ratio >= target.at_least else f"**{ratio:.2f}, missed**"
        return [target.language, case, peer, f"{target.at_least:.2f}", shown]

    return table(["", "Case", "Against", "Target", "Measured"], map(row, TARGETS))


def cases(figures: list[Figure]) -> str:
    """A peer that beats our plain subject is in bold."""

    def row(language: str, case: str) -> list[str]:
        found = [it for it in figures if (it.language, it.case) == (language, case)]
        ours = [it for it in found if it.is_ours]
        sign = -1 if ours[0].unit == "per_second" else 1

        def shown(figure: Figure) -> str:
            text = f"{figure.subject} {figure}".removeprefix("rimeid ")
            wins = not figure.is_ours and sign * figure.value < sign * ours[0].value
            return f"**{text}**" if wins else text

        peers = [it for it in found if not it.is_ours]
        return [language, f"`{case}`", ", ".join(map(shown, ours)), ", ".join(map(shown, peers))]

    keys = dict.fromkeys((it.language, it.case) for it in figures if it.unit != "duplicates")
    return table(["", "Case", "rimeid", "Peers"], (row(*key) for key in keys))


def duplicates(figures: list[Figure]) -> str:
    counts = {(it.subject, it.case): str(it) for it in figures if it.unit == "duplicates"}
    subjects, faults = (list(dict.fromkeys(names)) for names in zip(*counts, strict=True))
    rows = ([name, *(counts[name, fault] for fault in faults)] for name in subjects)
    return table(["", *(f"`{fault}`" for fault in faults)], rows)
