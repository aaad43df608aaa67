#pragma once

// The head of an HTML page, with its style sheets.

#include <string_view>

namespace vksi::html {

inline constexpr std::string_view page_head = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<style>
:root { color-scheme: light dark; --paper: #fff; --ink: #1c2128; --quiet: #59636e; --rule: #d1d9e0; --link: #0550ae;
  --good: #116329; --good-fill: #dafbe1; --bad: #a40e26; --bad-fill: #ffe2e0; --warning: #7d4e00; --warning-fill: #fff8c5; }
@media (prefers-color-scheme: dark) {
  :root { --paper: #0d1117; --ink: #e6edf3; --quiet: #9da7b3; --rule: #3d444d; --link: #79c0ff;
    --good: #6fdd8b; --good-fill: #12301c; --bad: #ffa198; --bad-fill: #4a1519; --warning: #e3b341; --warning-fill: #3a2d08; }
}
body { background: var(--paper); color: var(--ink); font: 15px/1.5 system-ui, sans-serif; max-width: 60rem;
  margin: 0 auto; padding: 1rem; overflow-wrap: anywhere; }
h1 { font-size: 1.5rem; } h2 { font-size: 1.2rem; margin: 1.8rem 0 .2rem; border-bottom: 1px solid var(--rule); }
h3 { font-size: 1rem; margin: 1.1rem 0 .2rem; } h3 span { font-weight: normal; } p { margin: .25rem 0; }
a { color: var(--link); } code { font-size: .9em; } summary { cursor: pointer; } details { margin: .6rem 0; }
figure { margin: .5rem 0; } figcaption { color: var(--quiet); font-size: .9rem; }
img { display: block; width: 100%; min-width: 40rem; }
.command { display: block; margin: .3rem 0; padding: .3rem .5rem; border: 1px solid var(--rule); user-select: all; }
.key, .evidence { border: 1px solid var(--rule); border-radius: 4px; padding: .4rem .7rem; margin: .5rem 0; }
.key { font-size: .9rem; } .key ul { margin: 0; padding-left: 1.1rem; }
.evidence { display: none; scroll-margin-top: 55vh; border-color: var(--link); } .evidence:target { display: block; }
.swatch { display: inline-block; width: 1.6em; height: 1em; background: #000; outline: 1px solid var(--quiet); }
.pattern { background: linear-gradient(to right, #009, #c09), linear-gradient(#000, #0c0); background-blend-mode: screen; }
td a { color: inherit; display: block; } .matrix a { text-decoration: none; }
td a:hover, td a:focus { outline: 2px solid var(--link); }
.good { color: var(--good); } .bad { color: var(--bad); } .warning { color: var(--warning); } .quiet { color: var(--quiet); }
.verdict { margin: .6rem 0; font-size: 1.05rem; }
.banner { border: 1px solid; border-radius: 4px; padding: .4rem .7rem; }
td.good { background: var(--good-fill); } td.bad { background: var(--bad-fill); font-weight: bold; }
td.warning, .banner.warning { background: var(--warning-fill); }
.scroll { overflow-x: auto; margin: .5rem 0; } table { border-collapse: collapse; }
th, td { border: 1px solid var(--rule); padding: .2rem .5rem; text-align: left; font-size: .9rem;
  vertical-align: top; overflow-wrap: normal; }
.matrix th, .matrix td { text-align: center; white-space: nowrap; } .matrix th:first-child { text-align: right; }
svg { display: block; margin: .15rem auto 0; } svg rect { fill: currentColor; fill-opacity: .4; }
svg .window { fill: none; stroke: currentColor; }
@media (max-width: 40rem) {
  body { padding: .5rem; } h1 { font-size: 1.2rem; } th, td { font-size: .72rem; padding: .2rem; }
  .matrix th, .matrix td { font-size: .62rem; padding: .2rem .05rem; } svg { width: 21px; height: 15px; }
  .matrix th { white-space: normal; overflow-wrap: anywhere; } .matrix th:first-child { min-width: 2.8rem; }
}
</style>
)";

// A table's row cannot open without a script, so each is a <details> whose summary is laid out as one.
inline constexpr std::string_view overview_head = R"(<meta name="generator" content="vkscaleinfo overview">
<style>
.answer { margin: 0; border-bottom: 1px solid var(--rule); }
.answer > summary, .titles { display: grid; grid-template-columns: 1rem 3fr 4fr 3fr 3fr 5fr; gap: 0 .7rem;
  padding: .4rem 0; font-size: .9rem; }
.titles { margin-top: 1rem; font-weight: bold; border-bottom: 2px solid var(--rule); }
.answer > summary::before, .titles::before { content: "\25B8"; } .titles::before { visibility: hidden; }
.answer[open] > summary::before { content: "\25BE"; } .answer > summary::-webkit-details-marker { display: none; }
.answer > summary > :first-child { font-weight: bold; } .answer > div { padding: 0 0 .8rem 1.7rem; }
summary small { display: none; color: var(--quiet); font-size: 1em; font-weight: normal; }
@media (max-width: 40rem) {
  .titles { display: none; } .answer > summary { grid-template-columns: 1rem 1fr; gap: 0; }
  .answer > summary > span { grid-column: 2; } summary small { display: inline; } .answer > div { padding-left: 0; }
}
</style>
)";

}  // namespace vksi::html
