"""The ways to choose a sub-solve. Each says whether it applies, and makes a job. The first wins a tie."""

from unitplan.tasks.slim.operators.bounding import Bounding
from unitplan.tasks.slim.operators.fleet import Fleet
from unitplan.tasks.slim.operators.local import Deep, Region, Wide
from unitplan.tasks.slim.operators.opening import Construct, FullGuide, LPGuide
from unitplan.tasks.slim.operators.operator import Operator
from unitplan.tasks.slim.operators.repair import Exchange, Repair
from unitplan.tasks.slim.operators.retime import AsPlanned, Retime, RetimeConstruction, RetimeDay
from unitplan.tasks.slim.operators.unmix import Unmix
from unitplan.tasks.slim.operators.whole_day import DaysApart, FirstRounding, Reconnect, Retype, Rounding

OPENING: tuple[type[Operator], ...] = (Construct, Bounding, LPGuide)
OPERATORS: tuple[type[Operator], ...] = (
    *(Construct, LPGuide, RetimeConstruction, Unmix, Repair),
    *(FirstRounding, Retype, Bounding, Rounding, FullGuide, Reconnect, DaysApart, AsPlanned, RetimeDay),
    *(Fleet, Region, Retime, Wide, Deep, Exchange),
)
