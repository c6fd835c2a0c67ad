"""This benchmark measures how far one bot's optimal level scatters over calibrations of the plane, by their length."""

from collections import Counter

from bci.control import performance_index
from benchmarks.trial_bots import play

SKILL, CALIBRATIONS = 4, 20
SECONDS = (25, 116)


def main() -> None:
    print("| Seconds at each level | Rings at level 1 | Optimal level (times found) | Fitted 80 % level, range |")
    print("|---|---|---|---|")
    for seconds in SECONDS:
        sheets = [
            [(level, *play("plane", SKILL, level, 100 * seed + 2 * level, seconds)) for level in range(1, 11)]
            for seed in range(CALIBRATIONS)
        ]
        found = [performance_index(sheet) for sheet in sheets]
        optimal = ", ".join(f"{level} ({n})" for level, n in sorted(Counter(each.optimal for each in found).items()))
        fitted = [each.level_80 for each in found if each.level_80]
        print(f"| {seconds} | {sum(sheets[0][0][1:3])} | {optimal} | {min(fitted):.1f} to {max(fitted):.1f} |")


if __name__ == "__main__":
    main()
