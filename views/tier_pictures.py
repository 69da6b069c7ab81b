"""A pallet's tiers of single cases, each seen from above."""

import altair as alt
import pandas as pd

from views.colours import LABEL, LINE, colour
from views.pallet_builds import Build

WIDTH, SPACING, ROW_WIDTH = 170, 20, 950  # pixels


def tier_chart(build: Build, row_width: int = ROW_WIDTH) -> alt.FacetChart:
    base, rows, titles = build.base, [], []
    for tier in build.case_tiers:
        titles.append(f"{tier.title}: {build.counts(tier)}")
        shapes = [("", "", 0, 0, base.length, base.width)]
        shapes += [(*build.picks[line][:2], at.x, at.y, at.length, at.width) for line, at in tier.cases]
        for mark, goods, x, y, length, width in shapes:
            corners = {"x": x, "x2": x + length, "y": y, "y2": y + width, "xm": x + length / 2, "ym": y + width / 2}
            rows.append({"tier": titles[-1], "Mark": mark, "Goods": goods} | corners)
    marks = [pick.mark for pick in build.picks.values()]
    colours = alt.Scale(domain=["", *marks], range=["transparent", *map(colour, range(len(marks)))])
    along = alt.Scale(domain=[0, base.length], nice=False)
    across = alt.Scale(domain=[0, base.width], nice=False, reverse=True)
    boxes = alt.Chart().mark_rect(stroke=LINE)
    boxes = boxes.encode(
        x=alt.X("x:Q", scale=along, axis=None),
        x2="x2:Q",
        y=alt.Y("y:Q", scale=across, axis=None),
        y2="y2:Q",
        color=alt.Color("Mark:N", scale=colours, legend=None),
        tooltip=["Mark:N", "Goods:N"],
    )
    labels = alt.Chart().mark_text(color=LABEL).encode(x="xm:Q", y="ym:Q", text="Mark:N")
    picture = alt.LayerChart(
        layer=[boxes, labels], data=pd.DataFrame(rows), width=WIDTH, height=WIDTH * base.width // base.length
    )
    header = alt.Header(labelFontSize=12, labelLimit=WIDTH, labelColor=LINE)
    tiers = alt.Facet("tier:N", title=None, sort=titles, header=header)
    return picture.facet(tiers, columns=max((row_width + SPACING) // (WIDTH + SPACING), 1), spacing=SPACING)
