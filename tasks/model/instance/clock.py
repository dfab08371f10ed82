"""Times in the sentences of the rules."""

from unitplan.tasks.common.steps import DAY_S
from unitplan.tasks.model.instance.network import Network


def clock(time_s: float) -> str:
    """Such as 07:05, or 25:10 for the small hours after a day."""
    minutes = abs(int(time_s)) // 60
    return f"{'-' * (time_s < 0)}{minutes // 60:02}:{minutes % 60:02}"


def when(network: Network, time_s: float) -> str:
    """From the first day's midnight; with its day, if there are several."""
    if not network.period or len(network.period.days) == 1:
        return clock(time_s)
    day = min(max(int(time_s // DAY_S), 0), len(network.period.days) - 1)
    return f"{clock(time_s - day * DAY_S)} on day {day + 1}"


def on_days(network: Network, place: int) -> str:
    """Such as ` on days 1, 2`: those of a place's copy. Blank if there is one day."""
    if not (period := network.period) or len(period.days) == 1:
        return ""
    days = period.days_of(place // period.place_count)
    return f" on day{'s' * (len(days) > 1)} {', '.join(map(str, days))}"
