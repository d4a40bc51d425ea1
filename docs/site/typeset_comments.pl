# Doxygen leaves the formulas in quoted comments as source. This hands them to MathJax, line by line.
s/\\f\$(.+?)\\f\$/\\($1\\)/g if /<span class="comment">/;
