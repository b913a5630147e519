// Package polyline reads, writes and simplifies Google's encoded polylines, to five decimals.
// A point is a longitude and a latitude, although the encoding puts the latitude first.
package polyline

import (
	"errors"
	"math"
)

const (
	scale = 1e5
	// Each character holds five bits and a flag that more follow, added to base.
	bits, more, base = 5, 0x20, 63
)

// Encode returns the line through the points.
func Encode(points [][2]float64) string {
	var text []byte
	var last [2]int64
	for _, point := range points {
		for _, axis := range []int{1, 0} {
			at := int64(math.Round(point[axis] * scale))
			text, last[axis] = AppendNumber(text, at-last[axis]), at
		}
	}
	return string(text)
}

// AppendNumber adds one number, encoded as each step of a polyline is.
func AppendNumber(text []byte, number int64) []byte {
	rest := number<<1 ^ number>>63
	for ; rest >= more; rest >>= bits {
		text = append(text, byte(base+more+rest%more))
	}
	return append(text, byte(base+rest))
}

var errCutOff = errors.New("the polyline is cut off")

// Decode is the inverse of Encode.
func Decode(text string) ([][2]float64, error) {
	steps, err := Numbers(text)
	if err != nil {
		return nil, err
	} else if len(steps)%2 != 0 {
		return nil, errCutOff
	}
	var points [][2]float64
	var lat, lon int64
	for i := 0; i < len(steps); i += 2 {
		lat, lon = lat+steps[i], lon+steps[i+1]
		points = append(points, [2]float64{float64(lon) / scale, float64(lat) / scale})
	}
	return points, nil
}

// Numbers is the inverse of AppendNumber.
func Numbers(text string) (numbers []int64, err error) {
	shift, value := 0, int64(0)
	for _, letter := range []byte(text) {
		chunk := int64(letter) - base
		if chunk < 0 || chunk >= 2*more {
			return nil, errors.New("the polyline holds a wrong character")
		}
		value, shift = value|chunk%more<<shift, shift+bits
		if chunk < more {
			numbers, shift, value = append(numbers, value>>1^-(value&1)), 0, 0
		}
	}
	if shift > 0 {
		return nil, errCutOff
	}
	return numbers, nil
}
