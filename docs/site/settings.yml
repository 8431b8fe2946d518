# The settings of the manual's site, for Zensical.
site_name: closedglobal
site_description: Closed frequent itemset mining as a global constraint
use_directory_urls: false # so that the site also opens from a folder
docs_dir: pages

theme:
  font: false
  features: [content.code.copy, navigation.footer, navigation.sections, navigation.tabs, search.highlight]
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
extra_css: [style.css]

markdown_extensions:
  - md_in_html
  - pymdownx.highlight
  - pymdownx.superfences
  - tables
  - toc:
      permalink: true

plugins:
  - search
  - offline
  - mkdocstrings:
      handlers:
        python:
          paths: [source]
          options:
            allow_inspection: false
            docstring_style: numpy
            docstring_section_style: list
            filters: ["!^_", "!^(bound_names|described|element|has_support|ndim|noun|of|stored_attributes)$"]
            inherited_members: true
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

# build.py adds the notebooks and the pages of the API reference.
nav:
  - Start:
      - Overview: index.md
      - Tutorial: first-steps.md
      - Installing: installing.md
  - Guides:
      - Data and results:
          - data.md
          - results.md
          - new-data.md
          - command-line.md
      - Without a solver:
          - mining.md
          - rules.md
          - skypatterns.md
          - sets.md
          - subgroups.md
          - significance.md
          - scikit-learn.md
      - In a model:
          - constraints.md
          - python-constraint.md
          - pychoco.md
          - cpmpy.md
          - pycsp3.md
          - xcsp3.md
          - sat-smt-asp.md
          - own-solver.md
  - Notebooks: []
  - API:
      - Overview: api.md
  - Background:
      - glossary.md
      - algorithm.md
      - performance.md
      - limits.md
      - architecture.md
      - contributing.md
