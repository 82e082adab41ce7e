format_version: 1
base: modern
organisation: No Such Consultancy Ltd
logo: logo.svg
colours:
  primary: '#14524a'
  accent: '#b5541c'
footer: No Such Consultancy Ltd
