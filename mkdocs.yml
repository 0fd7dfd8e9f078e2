site_name: nlshear
site_description: What a reinforced concrete deep beam or other D-region carries
site_dir: build/site
use_directory_urls: false  # so that the site also opens from a folder
strict: true
exclude_docs: "*.py"

theme:
  name: readthedocs
  highlightjs: false  # it would need the network
extra_css: [site.css]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - toc:
      permalink: true

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            show_if_no_docstring: true
            separate_signature: true
            show_signature_annotations: true
            members_order: source
            inherited_members: [to_frame]
            filters: ["!^_"]

nav:
  - Start:
      - index.md
      - install.md
      - tutorial.md
  - Describe a member:
      - member-file.md
      - loads.md
      - corrosion.md
      - regions.md
      - three-dimensions.md
      - meshes.md
      - own-truss.md
  - Get answers:
      - commands.md
      - results.md
      - report.md
      - fields.md
      - check.md
      - sweep.md
      - assess.md
      - validate.md
      - python.md
  - The methods:
      - kinematic.md
      - kinematic-girders.md
      - fe.md
      - fe-results.md
      - strut-and-tie.md
      - strut-and-tie-regions.md
      - codes.md
  - The evidence:
      - validation.md
      - speed.md
      - bibliography.md
  - The code:
      - layout.md
      - fe-solver.md
