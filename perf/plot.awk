# Draws time a point against size, on logarithmic axes, from naw-bench's CSV for one shape.
BEGIN {
  FS = ","
  left = 70; right = 560; top = 50; bottom = 390
  colours = split("#0072b2 #56b4e9 #009e73 #888888 #bbbbbb #d55e00 #e69f00 #cc79a7 #222222", colour, " ")
}

function decades(value) { return log(value) / log(10) }
function across(x) { return left + (right - left) * (x - least_x + 0.2) / (most_x - least_x + 0.4) }
function down(y) { return bottom - (bottom - top) * (y - least_y + 0.1) / (most_y - least_y + 0.2) }

function text(x, y, anchor, words) {
  printf "<text x='%.0f' y='%.0f' text-anchor='%s'>%s</text>\n", x, y, anchor, words
}

function stroke(path, paint, width) {
  printf "<path fill='none' stroke='%s' stroke-width='%d' d='%s'/>\n", paint, width, path
}

function draw_axes(  power, step, steps, y) {
  for (power = 0; power <= most_x + 0.2; ++power) {
    if (power < least_x - 0.2) continue
    stroke(sprintf("M%.0f %dV%d", across(power), top, bottom), "#ddd", 1)
    text(across(power), bottom + 20, "middle", "10<tspan dy='-5' font-size='10'>" power "</tspan>")
  }
  split("1 2 5", steps, " ")
  for (power = 0; power <= most_y + 0.1; ++power) {
    for (step = 1; step <= 3; ++step) {
      y = power + decades(steps[step])
      if (y < least_y - 0.1 || y > most_y + 0.1) continue
      stroke(sprintf("M%d %.0fH%d", left, down(y), right), "#ddd", 1)
      text(left - 7, down(y) + 4, "end", steps[step] * 10 ^ power)
    }
  }
  stroke(sprintf("M%d %dV%dH%d", left, top, bottom, right), "#222", 1)
  text((left + right) / 2, bottom + 42, "middle", "Points")
}

function draw_series(name, paint, key_y,  i, at, line, dots) {
  for (i = 1; i <= count[name]; ++i) {
    at = sprintf("%.1f %.1f", across(xs[name, i]), down(ys[name, i]))
    line = line (i == 1 ? "M" : "L") at
    dots = dots "M" at "h0"
  }
  stroke(line, paint, 2)
  stroke(dots sprintf("M%d %dh0", right + 22, key_y), paint, 8)
  text(right + 34, key_y + 4, "start", name (name in wrong ? " (wrong results)" : ""))
}

NR == 1 { for (i = 1; i <= NF; ++i) field[$i] = i; next }

$field["median_s"] != "" && $field["contender"] !~ /reused|small-pages/ {
  shape = $field["source"]; name = $field["contender"]
  if (!count[name]++) names[++series] = name
  if ($field["status"] == "wrong") wrong[name] = 1
  x = xs[name, count[name]] = decades($field["points"])
  y = ys[name, count[name]] = decades(1e9 * $field["median_s"] / $field["points"])
  if (!seen++) { least_x = most_x = x; least_y = most_y = y }
  if (x < least_x) least_x = x
  if (x > most_x) most_x = x
  if (y < least_y) least_y = y
  if (y > most_y) most_y = y
}

END {
  if (!seen) { print "plot: " FILENAME " holds no times" > "/dev/stderr"; exit 1 }
  print "<svg xmlns='http://www.w3.org/2000/svg' width='750' height='445' viewBox='0 0 750 445'"
  print " font-family='sans-serif' font-size='13' fill='#222' stroke-linecap='round'>"
  print "<rect width='750' height='445' fill='white'/>"
  text((left + right) / 2, 28, "middle", "Delaunay, " shape ": median nanoseconds a point")
  draw_axes()
  for (s = 1; s <= series; ++s) draw_series(names[s], colour[(s - 1) % colours + 1], top + 24 * s)
  print "</svg>"
}
