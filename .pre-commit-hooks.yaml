- id: treesift
  name: treesift
  description: Enforce the structural rules in treesift.toml
  entry: treesift check --allow-no-files --force-exclude
  # A file may be called `-x.js`. A project that sets its own `args` ends them with `--` too.
  args: ["--"]
  language: rust
  types: [text]
  # treesift is parallel itself.
  require_serial: true
