# Copy to .pre-commit-config.yaml, and fill in the two values in capitals. pre-commit builds that commit once, in
# about 10 minutes, and keeps the binary under ~/.cache/pre-commit. The build needs the packages in docs/install.md.
repos:
  - repo: THE_URL_THAT_YOU_CLONED_ELLPROOF_FROM
    rev: A_COMMIT_THERE
    hooks:
      - id: ellproof
        args: [verify/]  # the files and folders to check
