# Publishes the explorer on GitHub Pages, whose source must be set to "GitHub Actions". It has never been run.
name: Explorer
on:
  workflow_dispatch:
permissions:
  contents: read
  pages: write
  id-token: write
concurrency:
  group: pages
env:
  RUSTUP_TOOLCHAIN: "1.95"
jobs:
  publish:
    runs-on: ubuntu-latest
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: rustup toolchain install 1.95 --profile minimal
      - run: cargo xtask explorer
      - uses: actions/upload-pages-artifact@v3
        with:
          path: target/explorer
      - id: deploy
        uses: actions/deploy-pages@v4
