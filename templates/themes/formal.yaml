format_version: 1
base: formal
colours:
  primary: '#20262e'
  accent: '#8a1f2b'
  text: '#16181b'
fonts:
  body: Source Serif Pro
  headings: Source Serif Pro
paper: a4
