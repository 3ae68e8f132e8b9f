#pragma once

#include <string_view>

namespace riskway {

inline constexpr std::string_view chart_style = R"css(
svg text { font-size: 11px; fill: #5b6675; text-anchor: middle; }
svg .end { text-anchor: end; }
svg .label { fill: #1c2430; text-anchor: start; stroke: #fff; stroke-width: 3px; paint-order: stroke; }
svg .axis { fill: none; stroke: #98a2ad; }
)css";

inline constexpr std::string_view page_style = R"css(
body { margin: 0; color: #1c2430; background: #fff; font: 15px/1.5 system-ui, "Liberation Sans", sans-serif; }
main { max-width: 1120px; margin: 0 auto; padding: 40px 20px 64px; }
h1 { font-size: 32px; line-height: 1.2; margin: 0 0 12px; }
h2 { font-size: 22px; margin: 48px 0 8px; padding-top: 16px; border-top: 2px solid #1c2430; }
h3 { font-size: 16px; margin: 28px 0 4px; }
p, li { max-width: 80ch; }
p { margin: 8px 0; }
small, .paper, .legend, figcaption { color: #5b6675; }
small { display: block; font-size: 13px; }
.scroll { overflow-x: auto; margin: 12px 0; }
table { border-collapse: collapse; width: 100%; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 5px 10px; border-bottom: 1px solid #e1e5ea; text-align: right; white-space: nowrap; }
th { border-bottom-color: #98a2ad; vertical-align: bottom; }
th:first-child, td:first-child { text-align: left; padding-left: 0; }
.even table { table-layout: fixed; min-width: 760px; }
td.text, th.text { text-align: left; white-space: normal; }
code { font-size: 12px; overflow-wrap: anywhere; }
summary { cursor: pointer; padding: 2px 0; }
.finding { display: grid; grid-template-columns: 130px 1fr 1fr; gap: 4px 20px; padding: 10px 0; align-items: start;
           border-bottom: 1px solid #e1e5ea; }
.finding ul { margin: 0; padding: 0; list-style: none; font-size: 13px; }
.verdict { padding: 2px 0; border-radius: 12px; font-size: 13px; font-weight: 600; text-align: center; }
.verdict.all { color: #14602e; background: #dcf1e2; }
.verdict.some { color: #7a4d00; background: #fdeecd; }
.verdict.none { color: #9c241c; background: #fbe1de; }
.yes, .no { display: inline-block; width: 18px; }
.yes { color: #14602e; }
.no { color: #9c241c; }
.figures { display: grid; gap: 12px; margin: 12px 0 0; }
.of2 { grid-template-columns: repeat(2, 1fr); }
.of3 { grid-template-columns: repeat(3, 1fr); }
.of4 { grid-template-columns: repeat(4, 1fr); }
figure { margin: 0; min-width: 0; }
img { max-width: 100%; }
figcaption { font-size: 13px; text-align: center; padding-left: 38px; }
.legend { display: flex; flex-wrap: wrap; justify-content: center; gap: 2px 14px; max-width: none; font-size: 13px; }
.legend i { display: inline-block; width: 12px; height: 12px; margin: 0 4px -1px 0; border-radius: 3px; }
@media (max-width: 760px) {
  .finding, .of2, .of3 { grid-template-columns: 1fr; }
  .of4 { grid-template-columns: repeat(2, 1fr); }
  .verdict { width: 130px; }
}
)css";

}  // namespace riskway
