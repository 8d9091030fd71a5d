from case_studies.running import main
from case_studies.sobecka.study import FORMATS, VOYAGES, draw, run

raise SystemExit(main("sobecka", VOYAGES, run, draw, FORMATS))
