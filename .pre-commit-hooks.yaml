- id: treesift
  name: treesift
  description: Enforce the structural rules in treesift.toml
  entry: treesift check --allow-no-files
  language: rust
  types: [text]
  # treesift is parallel itself.
  require_serial: true
