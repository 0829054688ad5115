"""Prints patterns from seeds, reads them, and tells which are read wrong."""

import argparse
from collections import Counter
from dataclasses import replace
from pathlib import Path

from read.printing.judge import ASKED, CRASHED, RIGHT, SILENT, judged
from read.printing.press import printed
from read.printing.scanner import worn_scan
from read.printing.styles import style_of

FAULTS_SHOWN = 5


def arguments():
    parser = argparse.ArgumentParser(prog="python -m read.printing", description=__doc__)
    parser.add_argument("first", type=int, help="the first seed")
    parser.add_argument("count", type=int)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="write the files that are reported")
    parser.add_argument("--fix", action="append", default=[], metavar="AXIS=OPTION", help="as in styles.py")
    parser.add_argument("--why", action="store_true", help="make each failing style as plain as still fails")
    parser.add_argument("--names", action="store_true", help="also report right readings with poor names")
    parser.add_argument("--scan", type=int, metavar="DPI", help="read a worn scan of each, with --fix format=pdf")
    return parser.parse_args()


def trouble(verdict, with_names):
    if verdict.asks_beside_the_point:
        return "asked, but of something else"
    if verdict.kind != RIGHT:
        return verdict.kind
    if verdict.asks_needlessly:
        return "right, but asks"
    return "right, but misnamed" if with_names and verdict.misnamed else None


def plainest(seed, pattern, verdict, with_names):
    """Takes the unusual options away, many at a time and then fewer, while the trouble stays."""
    share = max(1, len(pattern.style.unusual) // 3)
    while share:
        axes = pattern.style.unusual[::-1]
        for at in range(0, len(axes), share):
            plainer = printed(seed, pattern.style.plain_in(*axes[at : at + share]))
            if trouble(found := judged(plainer), with_names) == trouble(verdict, with_names):
                pattern, verdict = plainer, found
        share //= 2
    return pattern, verdict


def report(seed, pattern, verdict, kind):
    size = f", size {pattern.size}" if pattern.size else ""
    print(f"{seed}: {kind}{size}{', clean' * verdict.is_clean}\n    style: {pattern.style}")
    asked = [f"{question.id}: {str(question.text)[:140]}" for question in verdict.questions]
    for title, lines in (("wrong", verdict.faults), ("asks", asked), ("names", verdict.misnamed)):
        if lines:
            more = f" and {len(lines) - FAULTS_SHOWN} more" * (len(lines) > FAULTS_SHOWN)
            print(f"    {title}: {' | '.join(lines[:FAULTS_SHOWN])}{more}", flush=True)


def main():
    options, tally = arguments(), Counter()
    fixed = dict(each.split("=", 1) for each in options.fix)
    for seed in range(options.first, options.first + options.count):
        pattern = printed(seed, style_of(seed, **fixed))
        if options.scan:
            pattern = replace(pattern, data=worn_scan(pattern.data, options.scan, seed))
        verdict = judged(pattern)
        tally[verdict.kind] += 1
        tally["clean"] += verdict.is_clean
        tally["needless"] += verdict.asks_needlessly or (verdict.is_clean and verdict.kind == ASKED)
        tally["beside"] += verdict.asks_beside_the_point
        tally["named"] += verdict.kind == RIGHT and not verdict.misnamed
        if kind := trouble(verdict, options.names):
            if options.why:
                pattern, verdict = plainest(seed, pattern, verdict, options.names)
            report(seed, pattern, verdict, kind)
            if options.keep:
                options.keep.mkdir(parents=True, exist_ok=True)
                (options.keep / f"{seed}.{pattern.style.format.suffix}").write_bytes(pattern.data)
    print(f"Of {options.count}:", ", ".join(f"{tally[kind]} {kind}" for kind in (RIGHT, ASKED, SILENT, CRASHED)))
    print(f"Of {tally[ASKED]} asked: {tally['beside']} have a wrong piece, and ask only of something else")
    print(f"Of {tally['clean']} clean: {tally['needless']} raise a question or are refused")
    print(f"Of {tally[RIGHT]} right: {tally['named']} have a usable name on every piece")


if __name__ == "__main__":
    main()
