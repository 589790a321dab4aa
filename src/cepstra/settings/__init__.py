"""YAML files that users write, checked against the schemas in workflow/schemas."""
