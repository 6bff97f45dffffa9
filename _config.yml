title: Online Linear Programming
author: ""
only_build_toc_files: true
# The assignment masters, and what is made from them, hold the solutions.
exclude_patterns: [".*", _build, notebooks/assignments, book/lectures, dist, grades]

execute:
  # `make book` executes the notebooks beforehand, several at a time: see tools/execute.py.
  execute_notebooks: "off"

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]

bibtex_bibfiles: [book/references.bib]

html:
  favicon: book/_static/favicon.svg
  home_page_in_navbar: false

latex:
  latex_engine: xelatex
  use_jupyterbook_latex: false  # It needs a font package of more than a gigabyte.
  latex_documents:
    targetname: online-linear-programming.tex
    author: An independent companion to Agrawal, Wang and Ye

sphinx:
  extra_extensions:
    - sphinx-mathjax-offline
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
  local_extensions:
    tools.extensions.addresses: .
    tools.extensions.box_links: .
    tools.extensions.docstrings: .
    tools.extensions.formal: .
    tools.extensions.live: .
    tools.extensions.markup: .
    tools.extensions.outputs: .
    tools.extensions.previews: .
    tools.extensions.printing: .
    tools.extensions.punctuation: .
    tools.extensions.repository: .
    tools.extensions.search: .
    tools.extensions.statements: .
    tools.extensions.static: .
    tools.extensions.theme: .
  recursive_update: true
  config:
    project: Online Linear Programming
    language: en
    numfig: false
    myst_heading_anchors: 3
    mathjax3_config:
      options: {menuOptions: {settings: {inTabOrder: false}}}  # A formula is no Tab stop.
    nb_ipywidgets_js: {}
    nb_merge_streams: true
    nb_render_markdown_format: myst
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    # A Markdown table takes the book's style, its mathematics and its links; HTML does not.
    nb_mime_priority_overrides: [[html, text/markdown, 25], [latex, text/markdown, 45]]
    default_role: py:obj
    autodoc_member_order: bysource
    autodoc_typehints: none
    napoleon_attr_annotations: false
    napoleon_google_docstring: false
    napoleon_use_ivar: true
    napoleon_use_rtype: false
    toc_object_entries_show_parents: hide
    bibtex_default_style: plain
    copybutton_prompt_text: '>>> |\.\.\. |\$ '
    copybutton_prompt_is_regexp: true
    html_show_copyright: false
    templates_path: [book/_templates]
    html_theme_options:
      navbar_persistent: []  # Otherwise there are two search bars, and the menu button is dead.
      use_fullscreen_button: false
      footer_content_items: [extra-footer.html]
      extra_footer: >-
        An independent companion to <a href="https://arxiv.org/abs/0911.2974">the paper of
        Agrawal, Wang and Ye</a>. Its proofs and errata are model-written, by an AI, and have
        not been peer reviewed or confirmed by the paper's authors. MIT licence.
    latex_domain_indices: false
    latex_elements:
      papersize: a4paper
      pointsize: 11pt
      extraclassoptions: openany,oneside
      makeindex: ""
      printindex: ""
      fncychap: ""
      sphinxsetup: >-
        verbatimforcewraps, verbatimwithframe=false, verbatimhintsturnover=false, shadowsize=0pt
      tableofcontents: \renewcommand{\contentsname}{Contents}\sphinxtableofcontents
      fvset: \fvset{fontsize=\footnotesize}
      preamble: |
        \IfFontExistsTF{DejaVu Sans Mono}{\setmonofont{DejaVu Sans Mono}[Scale=0.88]}{}
        \newcolumntype{T}{L}\setlength{\tymin}{56pt}  % Table cells: ragged, and not too narrow.
        \newenvironment{statement}{\begin{sphinxShadowBox}}{\end{sphinxShadowBox}}
        \newenvironment{fold}{\list{}{\leftmargin=1.5em\parsep=0.5\parskip}\item\relax\small}{\endlist}
        \usepackage{newunicodechar}  % The fonts lack these.
        \newunicodechar{ᵢ}{\textsubscript{i}}
        \newunicodechar{ⱼ}{\textsubscript{j}}
        \newunicodechar{ₜ}{\textsubscript{t}}
        \newunicodechar{ℓ}{\ensuremath{\ell}}
