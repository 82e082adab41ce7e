# The look of your reports. Several report.yaml files can share it.
format_version: 1
base: modern                    # or formal
organisation: Your organisation
logo: logo.svg                  # SVG, PNG or JPEG
colours:                        # keep the quotes
  primary: '#123a5a'
  accent: '#b8500f'
paper: a4                       # or letter
# header: Text at the top of each page, in place of the title
# footer: Text at the foot of each page
# fonts:
#   body: Source Serif Pro      # bundled, installed, or among the files
#   headings: Source Sans Pro
#   files: [fonts/House-Regular.ttf, fonts/House-Bold.ttf]
# templates:                    # files that replace single blocks of a template
#   pdf: blocks.typ.j2
#   html: blocks.html.j2
