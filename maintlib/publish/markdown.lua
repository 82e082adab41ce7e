-- Converts all the Markdown and HTML of a document in one run of pandoc.
-- Input: {"chunks": [{"text", "origin", "formulas"}], "ast": boolean}, as markdown_source.py prepares them.
-- Output: a list of pieces for each chunk. Raw markup, attributes and active links are removed.

local request = ...
local DIALECT = "commonmark+pipe_tables+strikeout+footnotes+task_lists+definition_lists+autolink_bare_uris+smart"
local AS_TYPED = { ["\u{fdd2}"] = "*", ["\u{fdd3}"] = "-", ["\u{fdd4}"] = "<", ["\u{fdd5}"] = "\\", ["\u{fdd6}"] = '"' }
local FORMULA = "\u{fdd0}(%d+)\u{fdd1}"
local WRITING = pandoc.WriterOptions({ html_math_method = "mathml", wrap_text = "none" })

local RAISED, LOWERED = { ["-"] = "⁻" }, { ["-"] = "₋" }
for digit = 0, 9 do
  RAISED[tostring(digit)] = ({ "¹", "²", "³" })[digit] or utf8.char(0x2070 + digit)
  LOWERED[tostring(digit)] = utf8.char(0x2080 + digit)
end
local spoken = {}

local function write(blocks, format)
  return pandoc.write(pandoc.Pandoc(blocks), format, WRITING)
end

local function read(text, format)
  -- The empty table is the only file system that the reader sees.
  return pandoc.read(text, format, nil, {}).blocks
end

-- Asterisks that open inside a word multiply: a*b*c.
local function products(inlines)
  for place = #inlines, 2, -1 do
    local stars, before = ({ Emph = "*", Strong = "**" })[inlines[place].t], inlines[place - 1]
    if stars and before.t == "Str" and before.text:match("[%w)%%]$") then
      inlines[place] = pandoc.Span({ pandoc.Str(stars) } .. inlines[place].content .. { pandoc.Str(stars) })
    end
  end
  return inlines
end

local function unless_hidden(element)
  local hidden = element.attributes.hidden or (element.attributes.style or ""):match("display:%s*none")
  return hidden and {} or element.content
end

-- Copied from a PDF or read aloud, a 6 that is merely raised would turn 10⁶ into 106.
local function small(signs)
  return function(element)
    local text = pandoc.utils.stringify(element):gsub("−", "-")
    return text:match("^-?%d+$") and pandoc.Str((text:gsub(".", signs))) or nil
  end
end

local function parsed(chunk)
  local blocks, has_html = nil, false
  if chunk.origin == "html" then
    blocks = read(chunk.text, "html+raw_html-auto_identifiers")
  else
    local function found() has_html = true end
    blocks = read(chunk.text, DIALECT):walk({
      Inlines = chunk.text:find("*", 1, true) and products or nil,
      Note = function(note)
        return { pandoc.Str(" ("), pandoc.Span(pandoc.utils.blocks_to_inlines(note.content)), pandoc.Str(")") }
      end,
      RawInline = found,
      RawBlock = found,
    })
  end
  if has_html then
    -- Only the HTML reader pairs tags up into tables, superscripts and the like.
    blocks = read(write(blocks, "html"), "html+raw_html-auto_identifiers")
  end
  return blocks:walk({
    RawInline = function() return {} end,
    RawBlock = function() return {} end,
    Superscript = small(RAISED),
    Subscript = small(LOWERED),
    Span = unless_hidden,
    Div = unless_hidden,
    Figure = function(figure) return figure.content .. figure.caption.long end,
  })
end

local function with_references(text, inlines)
  local before, label, after = text:match("^(.-)@(%l%l%l:[%w_-]*%w)(.*)$")
  if label and ({ fig = true, tbl = true, sec = true })[label:sub(1, 3)] then
    inlines:extend({ pandoc.Str(before), pandoc.Link({}, "#" .. label, "xref") })
    return with_references(after, inlines)
  end
  inlines:extend({ text ~= "" and pandoc.Str(text) or nil })
end

local function cleaned(block, chunk, found)
  local function typed(text)
    text = text:gsub(FORMULA, function(place) return chunk.formulas[tonumber(place)].source end)
    return (text:gsub("\xef\xb7[\x92-\x96]", AS_TYPED))
  end
  local function formula(place)
    local one = chunk.formulas[tonumber(place)]
    local maths = pandoc.Math(one.display and "DisplayMath" or "InlineMath", one.tex)
    spoken[one.tex] = one.spoken
    if one.tex == "" then
      return {}
    elseif found.careful and not write({ pandoc.Plain(maths) }, "html"):find("<math", 1, true) then
      found.pieces:insert({ kind = "unreadable", source = one.source })
      return { pandoc.Code(one.source) }
    end
    return { maths }
  end
  local function word(element)
    local text, inlines = element.text, pandoc.Inlines({})
    if chunk.origin == "html" or not text:find("[@\xef]") then
      return nil
    end
    for before, place, rest in function() return text:match("^(.-)" .. FORMULA .. "(.*)$") end do
      with_references(typed(before), inlines)
      inlines:extend(formula(place))
      text = rest
    end
    with_references(typed(text), inlines)
    return inlines
  end
  local function image(element)
    local picture = { kind = "image", source = typed(element.src), alt = typed(pandoc.utils.stringify(element.caption)) }
    if chunk.origin == "author" or picture.source:match("^%a*:?//") then
      found.pieces:insert({ kind = "unloaded", source = picture.source })
      return pandoc.Str("[Image not shown" .. (picture.alt ~= "" and ": " .. picture.alt or "") .. "]")
    elseif block.t == "Table" then
      found.pictures:insert(picture)
      return pandoc.Image({}, tostring(#found.pictures))
    end
    found.pieces:insert(picture)
    return {}
  end
  return pandoc.Blocks({ block }):walk({
    Image = image,
    Link = function(element)
      local safe = element.target:match("^https?://") or element.target:match("^mailto:")
      return safe and pandoc.Link(element.content, typed(element.target)) or element.content
    end,
    Header = function(element) return pandoc.Para({ pandoc.Strong(element.content) }) end,
    Code = function(element) return pandoc.Code(typed(element.text)) end,
    CodeBlock = function(element) return pandoc.CodeBlock(typed(element.text)) end,
    Table = function(element)
      local parts = { element.head, element.foot, table.unpack(element.bodies) }
      for _, part in ipairs(parts) do
        part.attr = pandoc.Attr()
        for _, row in ipairs(part.rows or (part.head .. part.body)) do
          row.attr = pandoc.Attr()
          for _, cell in ipairs(row.cells) do cell.attr = pandoc.Attr() end
        end
      end
      element.attr = pandoc.Attr()
      return element
    end,
  }):walk({ Str = word }):filter(function(kept)
    return (kept.t ~= "Para" and kept.t ~= "Plain") or #kept.content > 0
  end)
end

local function written(blocks, pictures)
  local function as(format, reference, maths)
    return write(blocks:walk({
      Link = function(link)
        if link.title == "xref" then
          return pandoc.RawInline(format, reference:format(link.target:sub(2)))
        end
      end,
      Image = function(image) return pandoc.RawInline(format, "\u{fdd0}" .. image.src .. "\u{fdd1}") end,
      Math = maths,
    }), format)
  end
  local function described(maths)
    local alt = (spoken[maths.text] or maths.text):gsub('[\\"]', "\\%0")
    return { pandoc.RawInline("typst", '#described("' .. alt .. '")['), maths, pandoc.RawInline("typst", "];") }
  end
  return {
    kind = "prose",
    typst = as("typst", '#xref("%s");', described),
    html = as("html", '<a data-ref="%s"></a>'),
    ast = request.ast and write(blocks, "json") or "",
    pictures = pictures,
  }
end

local function heading_of(block, chunk, found)
  local blocks = cleaned(pandoc.Plain(block.content), chunk, found)
  if #blocks == 0 then
    return nil
  end
  local heading = written(blocks, pandoc.List())
  local function marked(sign) return function(element) return { pandoc.Str(sign) } .. element.content end end
  heading.kind, heading.level = "heading", block.level
  heading.text = pandoc.utils.stringify(blocks:walk({ Superscript = marked("^"), Subscript = marked("_") }))
  return heading
end

local function pieces_of(chunk, careful)
  local pieces, pending, pictures, sound = pandoc.List(), pandoc.Blocks({}), pandoc.List(), true
  local function add(piece)
    -- The HTML writer leaves a formula that it cannot read in such a span.
    sound = sound and not (piece and piece.html:find('<span class="math', 1, true))
    pieces:extend({ piece })
  end
  local function flush()
    add(#pending > 0 and written(pending, pictures) or nil)
    pending, pictures = pandoc.Blocks({}), pandoc.List()
  end
  for _, block in ipairs(parsed(chunk)) do
    local found = { pieces = pandoc.List(), pictures = pictures, careful = careful }
    if block.t == "Header" then
      flush()
      add(heading_of(block, chunk, found))
    else
      pending:extend(cleaned(block.t == "Plain" and pandoc.Para(block.content) or block, chunk, found))
    end
    if #found.pieces > 0 then
      flush()
      pieces:extend(found.pieces)
    end
  end
  flush()
  return (sound or careful) and pieces or pieces_of(chunk, true)
end

io.write(pandoc.json.encode(pandoc.List(request.chunks):map(function(chunk) return pieces_of(chunk, false) end)))
