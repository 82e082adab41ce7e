format_version: 1
base: modern
colours:
  primary: '#123a5a'
  accent: '#b8500f'
  text: '#1c232b'
fonts:
  body: Source Sans Pro
  headings: Source Sans Pro
paper: a4
