name: Test and publish

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

env:
  # Colab opens notebooks only from GitHub, so its copies get a branch, replaced at each deployment.
  COLAB_BRANCH: ${{ !github.event.repository.private && 'colab-notebooks' || '' }}
  # Binder cannot open a private repository, so its button is left out.
  REPOSITORY_IS_PRIVATE: ${{ github.event.repository.private }}

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.13"]
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
          cache: pip
      - run: bash .ci/run

  package:
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
          cache: pip
      - run: python -m pip install -r requirements.txt
      - run: python -m pytest tests olp addons --ignore tests/site -m "not browser and not coq" -ra -n 2 --dist loadfile
        env:
          OPENBLAS_NUM_THREADS: 1

  publish:
    if: github.ref == 'refs/heads/main' && github.event_name != 'pull_request'
    needs: test
    runs-on: ubuntu-latest
    timeout-minutes: 45
    concurrency: pages
    permissions:
      contents: read
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
      - id: pages
        uses: actions/configure-pages@v6
      # With the pinned versions, another project's release cannot stop the build.
      - run: make book PINNED=1
        env:
          SITE_URL: ${{ steps.pages.outputs.base_url }}
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html
      - id: deploy
        uses: actions/deploy-pages@v5
      - uses: actions/upload-artifact@v7
        with:
          name: colab
          path: _build/colab

  # A job of its own, so that nothing installed for the build may write to the repository.
  colab:
    if: ${{ !github.event.repository.private }}
    needs: publish
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v6
      - uses: actions/download-artifact@v8
        with:
          name: colab
          path: ${{ runner.temp }}/colab
      - run: |
          git switch --orphan "$COLAB_BRANCH"
          cp -R "$RUNNER_TEMP/colab/." .
          git add --all
          git -c user.name=github-actions -c user.email= commit -m "Copy the notebooks for Colab"
          git push --force origin "$COLAB_BRANCH"
