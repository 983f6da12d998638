from helpers import cantilever, needs, solve
from matplotlib import font_manager


def test_a_name_in_another_script_gets_a_font_that_has_it():
    needs(
        any("wqy" in path or "CJK" in path for path in font_manager.findSystemFonts()), "a CJK font"
    )
    title = solve(cantilever(name="橋")).plot().texts[0]
    fonts = (
        font_manager.get_font(font_manager.findfont(family)) for family in title.get_fontfamily()
    )
    assert any(font.get_char_index(ord("橋")) for font in fonts)
