-- Converts all the Markdown of a document in one run of pandoc.
-- Input: {"chunks": [{"text", "trusted"}], "ast": boolean}. Output: a list of items for each chunk.
-- Raw markup, attributes and active links are removed from every chunk. In a chunk that is not
-- trusted, HTML stays literal text and images are not loaded.

local request = pandoc.json.decode(io.read("a"), false)
local DIALECT = "markdown+lists_without_preceding_blankline+tex_math_single_backslash"
  .. "-blank_before_header-blank_before_blockquote-citations-example_lists-raw_attribute"
  .. "-yaml_metadata_block-pandoc_title_block-auto_identifiers-implicit_figures-latex_macros"
  .. "-multiline_tables-simple_tables-fancy_lists"
local AS_TEXT = "-raw_html-native_divs-native_spans-markdown_in_html_blocks"

local function from_tex(text)
  local name = text:match("^\\begin{(%a+)")
  local maths = { equation = true, align = true, gather = true, eqnarray = true, multline = true }
  return maths[name] and pandoc.Math("DisplayMath", text) or pandoc.Str(text)
end

local function with_references(word)
  local before, label, after = word.text:match("^(.-)@(%l%l%l:[%w_-]*%w)(.*)$")
  if label and ({ fig = true, tbl = true, sec = true })[label:sub(1, 3)] then
    local rest = with_references(pandoc.Str(after)) or { pandoc.Str(after) }
    return { pandoc.Str(before), pandoc.Link({}, "#" .. label, "xref"), table.unpack(rest) }
  end
end

local function cleaned(block, images, trusted)
  local function bare(element)
    element.attr = pandoc.Attr()
    return element
  end
  local function image(source, alt)
    if trusted and not source:match("^%a+://") then
      table.insert(images, { kind = "image", source = source, alt = alt })
      return {}
    end
    return pandoc.Str(alt)
  end
  local function raw(element)
    if element.format == "tex" then
      return from_tex(element.text)
    end
    local source = element.text:match("^<img[^>]-src=[\"']([^\"']+)")
    if source then
      return image(source, element.text:match("alt=[\"']([^\"']+)") or "")
    end
    return element.text:match("^<br") and pandoc.LineBreak() or {}
  end
  return pandoc.Blocks({ block }):walk({
    RawInline = raw,
    RawBlock = function(element) return pandoc.Para(raw(element)) end,
    Image = function(element) return image(element.src, pandoc.utils.stringify(element.caption)) end,
    Link = function(element)
      local safe = element.target:match("^https?://") or element.target:match("^mailto:")
      return safe and pandoc.Link(element.content, element.target) or element.content
    end,
    Note = function(element)
      return { pandoc.Str(" ("), pandoc.Span(pandoc.utils.blocks_to_inlines(element.content)), pandoc.Str(")") }
    end,
    Span = function(element) return element.content end,
    Div = function(element) return element.content end,
    Header = function(element) return pandoc.Para({ pandoc.Strong(element.content) }) end,
    Code = bare,
    CodeBlock = bare,
    Table = bare,
  }):walk({ Str = with_references })
end

local function written(blocks)
  local function as(format, reference, maths)
    local filter = {
      Link = function(link)
        if link.title == "xref" then
          return pandoc.RawInline(format, reference:format(link.target:sub(2)))
        end
      end,
      Math = maths,
    }
    return pandoc.write(pandoc.Pandoc(blocks:walk(filter)), format, { html_math_method = "mathml", wrap_text = "none" })
  end
  local function described(maths)
    local alt = maths.text:gsub("%s+", " "):gsub('[\\"]', "\\%0")
    return { pandoc.RawInline("typst", '#described("' .. alt .. '")['), maths, pandoc.RawInline("typst", "];") }
  end
  return {
    kind = "prose",
    typst = as("typst", '#xref("%s");', described),
    html = as("html", '<a data-ref="%s"></a>'),
    ast = request.ast and pandoc.write(pandoc.Pandoc(blocks), "json") or "",
  }
end

local function items_of(chunk)
  local items, pending = pandoc.List(), pandoc.Blocks({})
  local function flush()
    if #pending > 0 then
      items:insert(written(pending))
    end
    pending = pandoc.Blocks({})
  end
  for _, block in ipairs(pandoc.read(chunk.text, DIALECT .. (chunk.trusted and "" or AS_TEXT)).blocks) do
    local images = {}
    if block.t == "Header" then
      flush()
      local heading = written(cleaned(pandoc.Plain(block.content), images, chunk.trusted))
      heading.kind, heading.level, heading.text = "heading", block.level, pandoc.utils.stringify(block.content)
      items:insert(heading)
    else
      pending:extend(cleaned(block, images, chunk.trusted):filter(function(kept)
        return kept.t ~= "Para" or #kept.content > 0
      end))
    end
    if #images > 0 then
      flush()
      items:extend(images)
    end
  end
  flush()
  return items
end

io.write(pandoc.json.encode(pandoc.List(request.chunks):map(items_of)))
