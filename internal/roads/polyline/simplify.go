package polyline

import "math"

const metresPerDegree = 111_195

// Simplify leaves out the points that a line can do without and still pass within metres of them,
// by Douglas and Peucker's method. Both ends stay.
func Simplify(line [][2]float64, metres float64) [][2]float64 {
	if len(line) < 3 {
		return line
	}
	shrink, tolerance := math.Cos(line[0][1]*math.Pi/180), metres/metresPerDegree
	kept := [][2]float64{line[0]}
	for first, ends := 0, []int{len(line) - 1}; len(ends) > 0; {
		last := ends[len(ends)-1]
		if i, square := farthest(line[first:last+1], shrink); square > tolerance*tolerance {
			ends = append(ends, first+i)
		} else {
			kept, first, ends = append(kept, line[last]), last, ends[:len(ends)-1]
		}
	}
	return kept
}

// farthest finds the point that strays most from the chord between a line's ends, and the square of that in degrees of latitude.
func farthest(line [][2]float64, shrink float64) (index int, square float64) {
	from, to := line[0], line[len(line)-1]
	dx, dy := (to[0]-from[0])*shrink, to[1]-from[1]
	length := max(dx*dx+dy*dy, math.SmallestNonzeroFloat64)
	for i := 1; i < len(line)-1; i++ {
		x, y := (line[i][0]-from[0])*shrink, line[i][1]-from[1]
		along := min(max((x*dx+y*dy)/length, 0), 1)
		x, y = x-along*dx, y-along*dy
		if x*x+y*y > square {
			index, square = i, x*x+y*y
		}
	}
	return index, square
}
