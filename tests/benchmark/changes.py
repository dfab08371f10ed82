"""Bookings on a real week and on an invented one, and days whose trains may move by three minutes."""

import shutil

from side_by_side import searched

from support.shared import SHARED

HEADING = ("case", "limit, s", "must reach", "units / minutes / empty runs", "bounds", "first plan, s", "to fleet, s")
SHIFTED = {"caltrain-112": "24 / 41", "metronorth-223": "62 / 2", "njtransit-350": "77 / 18", "septa-490": "77 / 66"}
BOOKINGS = ["booking_id,location,starts,ends,unit_id", "workshop,sj_diridon,2026-02-03 09:00,2026-02-04 15:00,U2"]
BOOKINGS += [f"standby-{day},sj_diridon,2026-02-0{day} 06:00,2026-02-0{day} 10:00," for day in range(2, 7)]


def copied(out, source, name):
    folder = shutil.copytree(
        source, out.resolve() / "scenarios" / name, dirs_exist_ok=True, copy_function=shutil.copyfile
    )
    folder.chmod(0o755)
    return folder


def with_shifts(out, name):
    toml = copied(out, SHARED / "scenarios" / name, f"{name}-shifted") / "scenario.toml"
    text = source.read_text() if (source := SHARED / "scenarios" / name / "scenario.toml").exists() else ""
    text += "" if "[rules]" in text else "\n[rules]\n"
    toml.write_text(text.replace("[rules]\n", "[rules]\nmax_earlier = 3\nmax_later = 3\n"))
    return toml.parent


def with_bookings(out):
    folder = copied(out, SHARED / "railway" / "caltrain-fleet", "caltrain-booked")
    (folder / "bookings.csv").write_text("\n".join(BOOKINGS) + "\n")
    return folder


def rows(out, cap):
    cases = [(SHARED / "change" / "sbb-week", 60, "13 / 0 / 15"), (with_bookings(out), 20, "a valid plan")]
    cases += [(with_shifts(out, name), 60, must) for name, must in SHIFTED.items()]
    for folder, seconds, must in [*cases, (with_shifts(out, "lirr-956"), 180, "under 175, within 2%")]:
        got = searched(out / "changes", folder, 0, min(seconds, cap))
        names = ("units", "moved_minutes", "empty_runs")
        figures = (" / ".join(str(got[f"{name}{end}"] or 0) for name in names) for end in ("", "_bound"))
        yield (
            folder.name,
            min(seconds, cap),
            must,
            *figures,
            *(f"{got[f'seconds_to_{at}']:.1f}" for at in ("plan", "fleet")),
        )
