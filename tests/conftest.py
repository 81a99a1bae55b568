import os
import sys
from pathlib import Path

from hypothesis import HealthCheck, settings

# Tests start srte and ansible-playbook from the environment that runs them.
os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"

settings.register_profile("seeded", derandomize=True, deadline=None, suppress_health_check=[HealthCheck.too_slow])
settings.load_profile("seeded")
