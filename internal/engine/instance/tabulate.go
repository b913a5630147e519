package instance

import "github.com/kervan-vrp/kervan/pkg/models"

// Tabulated returns the same travel with its distances in a matrix, for a small instance whose legs are read often.
func (in *Instance) Tabulated() Travel {
	t := in.Travel
	if t.Rows != nil {
		return t.withTable()
	}
	var places [][3]float64
	rowOf := map[[3]float64]int32{}
	for _, point := range t.Points {
		if _, seen := rowOf[point]; !seen {
			rowOf[point], places = int32(len(places)), append(places, point)
		}
		t.Rows = append(t.Rows, rowOf[point])
	}
	size := len(places)
	t.Distances = &models.Matrix{Size: size, Cells: make([]float64, size*size)}
	for a := range places {
		for b := range a {
			distance := t.Ruler.Distance(places[a], places[b])
			t.Distances.Cells[a*size+b], t.Distances.Cells[b*size+a] = distance, distance
		}
	}
	return t
}
