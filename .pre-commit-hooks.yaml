- id: gramprove-cg-check
  name: gramprove cg check
  description: Find dead rules and other faults in the Constraint Grammar named in `args`.
  entry: gramprove cg check
  language: python
  # A changed file may be an included file or the lexicon, so `args` names the grammar.
  pass_filenames: false
  files: '(\.(rlx|cg|cg3|rle|inc|dix|lexc|att|expanded|bin|hfst|hfstol)(\.(xz|gz))?|(^|/)gramprove[^/]*\.(toml|json))$'
