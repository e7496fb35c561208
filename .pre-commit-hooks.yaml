# A change to one file can break the claims of another that uses it, so the hook checks them all.
- id: ellproof
  name: ellproof verify
  description: Proves or refutes the statements in .ell files
  entry: ellproof verify
  language: rust
  files: \.ell$
  pass_filenames: false
