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
  - Guides:
      - check-my-code.md
      - testing.md
      - tasks.md
      - cases.md
      - assertions.md
      - checked.md
      - recipes.md
      - solve.md
      - convex.md
      - migrating.md
  - Commands:
      - check.md
      - answers.md
      - fronts.md
      - adjacency.md
      - online.md
      - stress.md
      - other-languages.md
      - crosscheck.md
      - polyhedra.md
      - linear-programs.md
      - certificates.md
      - study.md
  - Learning:
      - method.md
      - page.md
      - plots.md
      - exercises.md
  - Lessons: []  # filled in by the hook
  - Reference:
      - reference.md
      - api.md
      - glossary.md
      - formats.md
      - verdicts.md
      - findings.md
      - performance.md
  - Project:
      - architecture.md
      - contributing.md
