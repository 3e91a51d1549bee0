site_name: spacy-wwm
site_description: Morphology for spaCy, learned in seconds on a CPU, with rules that a person can read and correct
use_directory_urls: false  # so that the built site opens from disk
exclude_docs: "*.py"
hooks: [docs/hooks.py]

theme:
  name: readthedocs
  highlightjs: false
  navigation_depth: 2

markdown_extensions:
  - tables
  - pymdownx.superfences
  - pymdownx.highlight:
      noclasses: true
  - toc:
      permalink: "#"

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: google
            docstring_options: {warnings: false}
            heading_level: 2
            members_order: source
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_root_full_path: false
            show_signature_annotations: true
            show_source: false

validation:
  links:
    not_found: warn
    anchors: warn
    absolute_links: warn
    unrecognized_links: warn

nav:
  - index.md
  - tutorial.md
  - Components: [tokenizer.md, tagger.md, lemmatizer.md, inflector.md, paradigms.md, segmenter.md, lexicon.md]
  - Using them: [cli.md, files.md, layouts.md, corrections.md, report.md, pipelines.md, projects.md, limits.md]
  - Reference: [reference.md, api/components.md, api/inputs.md, api/report.md]
  - Figures: [benchmarks.md, results.md]
  - Internals: [architecture.md]
