# The manual as a site. `make docs` builds it into site/. Any warning fails the build.
site_name: cyclofem
site_description: Finite-element contact analysis of cycloidal and RV reducers
strict: true
exclude_docs: |
  *.py
  __pycache__/

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # the theme would load its fonts from another host
  palette:
    primary: blue grey
  features:
    - content.code.copy
    - navigation.footer
    - navigation.sections
    - search.highlight

extra_css:
  - assets/manual.css

extra:
  polyfills:
    - assets/instead-of-iframe-worker.js  # docs/hooks/offline_search.py writes it

plugins:
  - search:
      separator: '[\s\-,:;!=\[\]()"`/]+|\.(?!\d)'  # so that "eccentricity" finds the key drive.eccentricity
  - offline

hooks:
  - docs/hooks/equations.py
  - docs/hooks/offline_search.py
  - docs/hooks/repository_links.py
  - docs/hooks/tables.py

markdown_extensions:
  - pymdownx.arithmatex:
      generic: true
      inline_syntax: [dollar]
      block_syntax: [dollar]
  - pymdownx.highlight:
      pygments_lang_class: true
  - pymdownx.superfences
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}  # the anchors that GitHub makes

nav:
  - Start:
      - Overview: index.md  # README.md
      - Tutorial: tutorial.md
      - Glossary: glossary.md
  - Describe a drive:
      - case-file.md
      - reducer.md
      - checks.md
      - drawings.md
      - profiles.md
  - Analyse it:
      - cycle.md
      - stress.md
      - solid.md
      - solid-results.md
      - face.md
      - methods.md
  - Find what fails first:
      - life.md
      - lubrication.md
      - wear.md
  - Do research:
      - comparing.md
      - studies.md
      - python.md
  - Theory:
      - models.md
      - assumptions.md
      - theory.md
      - theory-plane.md
      - theory-parts.md
      - theory-solid.md
      - literature.md
  - Evidence:
      - validation.md
      - validation-tables.md
      - validation-faults.md
      - solid-evidence.md
      - real-drives.md
      - speed.md
  - Look up:
      - commands.md
      - reference.md
      - limits.md
  - Develop:
      - architecture.md
      - repository/CONTRIBUTING.md
