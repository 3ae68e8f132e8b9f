"""A testbed for motion planning under uncertainty: run scenarios, step them, and read their results.

`riskway.riskmap` has the fit and the risk field, and `riskway.gym` the Gymnasium environment.
"""

from riskway import riskmap
from riskway._core import vector_target
from riskway._core import version as __version__
from riskway._driver import Answer, Driver
from riskway._errors import InputError
from riskway._results import Campaign, Run, read_campaign, read_run
from riskway._run import run
from riskway._serve import serve
from riskway._simulation import Decision, Simulation

__all__ = ["Answer", "Campaign", "Decision", "Driver", "InputError", "Run", "Simulation", "__version__",
           "read_campaign", "read_run", "riskmap", "run", "serve", "vector_target"]
