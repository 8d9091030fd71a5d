site_name: seaweigh
site_description: Multi-objective vessel routing, with weights recovered from experts' routes
use_directory_urls: false
hooks: [manual/site.py]
extra_css: [manual.css]

theme:
  name: material
  font: false  # the site fetches nothing from elsewhere
  icon: {logo: material/ferry}
  palette: {primary: blue grey, accent: deep orange}
  features: [navigation.sections, navigation.footer, content.code.copy, search.highlight]

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - admonition
  - footnotes
  - toc: {permalink: true, toc_depth: 3}
  - pymdownx.arithmatex: {generic: true}
  - pymdownx.highlight
  - pymdownx.superfences

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            docstring_section_style: list
            heading_level: 2
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            show_labels: false
            show_docstring_modules: false
            separate_signature: true
            merge_init_into_class: true

nav:
  - Home: index.md
  - Start:
      - first-route.md
      - tutorial.md
      - comparing-methods.md
      - scoring.md
  - Concepts:
      - concepts.md
  - How to:
      - choose-criteria.md
      - read-calibration.md
      - asking.md
      - scorecard.md
      - under-way.md
      - no-route.md
  - Reference:
      - commands.md
      - Files:
          - scenario.md
          - weather.md
          - getting-weather.md
          - tracks.md
          - reports.md
      - Physical models:
          - ship.md
          - logs.md
          - sailing.md
          - limits.md
          - coast.md
          - waterways.md
          - hazards.md
          - cyclones.md
          - ensembles.md
      - Methods:
          - network.md
          - fronts.md
          - heuristics.md
          - calibration.md
          - experts.md
          - choices.md
          - programmes.md
          - trials.md
          - weighting.md
      - formulations.md
      - validation.md
      - benchmarks.md
      - glossary.md
      - bibliography.md
      - Python API:
          - api.md
          - api/seaweigh.md
          - api/seaweigh.weighting.md
          - api/seaweigh.report.figures.md
          - api/seaweigh.heuristics.md
      - architecture.md
