format_version: 1
base: modern
organisation: Your organisation
logo: 1-logo.svg
colours:
  primary: '#123a5a'
  accent: '#b8500f'
fonts:
  files: []
paper: a4
