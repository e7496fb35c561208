# Copy to .github/workflows/ellproof.yml, and set the repository variables ELLPROOF_GIT (the URL that you cloned
# ellproof from) and ELLPROOF_REV (a commit there). The first run builds for about 10 minutes; later runs reuse it.
name: Formulas
on: [push, pull_request]
permissions:
  contents: read

jobs:
  verify:
    runs-on: ubuntu-24.04
    env:
      ELLPROOF_GIT: ${{ vars.ELLPROOF_GIT }}
      ELLPROOF_REV: ${{ vars.ELLPROOF_REV }}
      # Without this FLINT is tuned to the runner that builds it, and the cached binary may not run on the next.
      CFLAGS: -O2 -march=x86-64-v3
    steps:
      - uses: actions/checkout@v4

      - id: cache
        uses: actions/cache/restore@v4
        with:
          path: ~/.ellproof
          key: ellproof-ubuntu-24.04-${{ vars.ELLPROOF_REV }}

      - name: Build ellproof
        if: steps.cache.outputs.cache-hit != 'true'
        run: |
          sudo apt-get update
          sudo apt-get install -y autoconf automake libtool m4 libgmp-dev libmpfr-dev
          cargo install --locked --git "$ELLPROOF_GIT" --rev "$ELLPROOF_REV" --root ~/.ellproof

      # Saved here and not at the end of the job, so that a failing claim does not throw the build away.
      - if: steps.cache.outputs.cache-hit != 'true'
        uses: actions/cache/save@v4
        with:
          path: ~/.ellproof
          key: ${{ steps.cache.outputs.cache-primary-key }}

      - name: Check the claims
        run: ~/.ellproof/bin/ellproof verify --format github
