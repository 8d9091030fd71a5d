from case_studies.running import main
from case_studies.weighting.study import FORMATS, VOYAGES, draw, run

raise SystemExit(main("weighting", VOYAGES, run, draw, FORMATS, seeded=True))
