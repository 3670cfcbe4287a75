site_name: exactdd
theme:
  name: readthedocs
  highlightjs: false  # it would be fetched from the network
extra_css: [site.css]
use_directory_urls: false
hooks: [docs/site_hooks.py]
exclude_docs: |
  /site_hooks.py
  /images/*.py
  __pycache__/
markdown_extensions: [tables, fenced_code]
validation:
  omitted_files: warn
  anchors: warn
  unrecognized_links: warn
nav:
  - Home: index.md
  - Guides:
      - check-my-code.md
      - testing.md
      - solve.md
      - migrating.md
  - Commands:
      - check.md
      - stress.md
      - crosscheck.md
      - polyhedra.md
      - certificates.md
      - study.md
  - Learning:
      - method.md
      - page.md
      - plots.md
  - Lessons: []  # filled in by the hook
  - Reference:
      - reference.md
      - formats.md
      - verdicts.md
      - performance.md
  - Project:
      - architecture.md
      - contributing.md
