format_version: 1
base: formal
organisation: Made-up Works
logo: logo.svg
colours: {primary: '#14524a'}
templates: {pdf: blocks.typ.j2, html: blocks.html.j2}
