format: jb-book
root: book/welcome
parts:
  - caption: The problem
    numbered: 1
    chapters:
      - file: notebooks/problem
      - file: notebooks/hotel
  - caption: The proofs
    numbered: 1
    chapters:
      - file: notebooks/prices
      - file: notebooks/sampling
      - file: notebooks/learning-once
      - file: notebooks/learning-as-you-go
      - file: notebooks/how-tight
      - file: notebooks/lower-bound
      - file: notebooks/many-options
      - file: notebooks/extensions
      - file: notebooks/wrong-algorithms
      - file: notebooks/guarantee
  - caption: Applications and rivals
    numbered: 1
    chapters:
      - file: notebooks/secretaries
      - file: notebooks/routing
      - file: notebooks/adwords
      - file: notebooks/before-and-after
      - file: notebooks/regret
      - file: notebooks/how-often
  - caption: The paper at a glance
    chapters:
      - file: book/paper-code
      - file: book/proof-map
      - file: book/formal
        sections:
          - file: book/formal-statements
      - file: book/verdicts
      - file: book/rerun
      - file: book/paper-map
  - caption: Teaching
    chapters:
      - file: book/teaching
        sections:
          - file: book/teaching/setting
          - file: book/teaching/grading
          - file: book/teaching/marking
          - glob: book/assignments/*
  - caption: Using the package
    chapters:
      - file: book/install
      - file: book/your-own-bids
      - file: book/policies
      - file: book/cluster
      - file: book/speed
      - file: book/published
      - file: book/reference
        sections:
          - file: book/reference/examples
          - file: book/reference/proofs
          - file: book/reference/algebra
          - file: book/reference/related
          - file: book/reference/tables
          - file: book/reference/figures
          - file: book/reference/classroom
      - file: book/browser
      - file: book/publishing
  - caption: Appendices
    chapters:
      - file: book/notation
      - file: book/errata
      - file: book/bibliography
