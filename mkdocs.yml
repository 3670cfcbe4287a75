site_name: exactdd
theme:
  name: readthedocs
  highlightjs: false  # it would be fetched from the network
extra_css: [site.css]
use_directory_urls: false
hooks: [docs/site_hooks.py]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            extensions: [docs/site_examples.py]
            show_root_heading: true
            show_source: false
            show_bases: false
            inherited_members: true
            separate_signature: true
            merge_init_into_class: false
exclude_docs: |
  /site_*.py
  /images/*.py
  __pycache__/
markdown_extensions: [tables, pymdownx.superfences]  # the plain fences take no title
validation:
  omitted_files: warn
  anchors: warn
  unrecognized_links: warn
nav:
  - Home: index.md
  - Checking an answer:
      - check-my-code.md
      - check.md
      - verdicts.md
      - answers.md
      - adjacency.md
      - linear-programs.md
      - check-my-solver.md
      - fronts.md
      - online.md
      - crosscheck.md
      - migrating.md
  - Testing code:
      - testing.md
      - tasks.md
      - cases.md
      - assertions.md
      - checked.md
      - stress.md
      - other-languages.md
  - Computing exactly:
      - polyhedra.md
      - convert.md
      - recipes.md
      - exact-lp.md
      - solve.md
      - solve-algorithms.md
      - dea.md
      - convex.md
      - certificates.md
  - Learning:
      - method.md
      - page.md
      - plots.md
      - study.md
      - exercises.md
  - Lessons: []  # filled in by the hook
  - Reference:
      - reference.md
      - api.md
      - glossary.md
      - formats.md
      - findings.md
      - performance.md
  - Project:
      - architecture.md
      - contributing.md
