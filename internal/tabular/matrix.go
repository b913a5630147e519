package tabular

import (
	"math"
	"slices"
	"strings"

	"github.com/kervan-vrp/kervan/internal/clock"
	"github.com/kervan-vrp/kervan/internal/sheet"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// noRoad lists the ways to say that a leg cannot be driven.
var noRoad = []string{"-", "–", "x", "null", "none", "n/a", "na", "inf", "infinity", "∞"}

func isNoRoad(c sheet.Cell) bool {
	return slices.ContainsFunc(noRoad, func(word string) bool { return strings.EqualFold(word, c.Text) })
}

func isLeg(c sheet.Cell) bool {
	return isNumber(c) || isNoRoad(c) || strings.Contains(c.Text, ":") && c.Text[0] <= '9'
}

// matrixSheet is a table of distances or durations: bare numbers, or with labels above and perhaps beside them.
type matrixSheet struct {
	grid
	holdsTimes bool
	labels     []string
	index      idIndex
	// header holds the labels, if there are any, and above is the last row that is not the body's.
	header sheet.Row
	above  int
	// left and right bound the body's columns. It has rows rows and filled cells.
	left, right, rows, filled int
	// labelledRows says that the column at left holds labels.
	labelledRows bool
}

// openMatrix measures a sheet, before any memory is set aside for it. labels names the rows that the problem needs.
func (r *reader) openMatrix(source Source, labels []string, holdsTimes bool) *matrixSheet {
	m := &matrixSheet{holdsTimes: holdsTimes, labels: labels, index: newIDIndex(labels), left: sheet.MaxColumns}
	m.grid = grid{reader: r, Sheet: source(func(c sheet.Cell) bool { return isLeg(c) || m.isLabel(c) })}
	m.holdsNumbers = func(row, column int) bool { return row > m.above && (column > m.left || !m.labelledRows) }
	before := r.faultCount
	var first sheet.Row
	for row := range m.rowsAfter(0) {
		if first.Number == 0 {
			if !m.isTitle(row) {
				first = row
			}
			continue
		}
		m.include(row)
	}
	if r.faultCount > before {
		return nil
	}
	if first.Number == 0 {
		r.fail(m.place(0), "there is no table of numbers")
		return nil
	}
	if m.isHeader(first) {
		m.header, m.above = first, first.Number
		m.labelledRows = !m.isLabel(first.At(m.left))
	} else {
		m.above = first.Number - 1
		m.include(first)
	}
	return m
}

func (m *matrixSheet) include(row sheet.Row) {
	m.left, m.right = min(m.left, row.Cells[0].Column), max(m.right, row.Cells[len(row.Cells)-1].Column)
	m.rows++
	m.filled += len(row.Cells)
}

func (m *matrixSheet) isLabel(c sheet.Cell) bool {
	_, known := m.index.find(c.Text)
	return known
}

func (m *matrixSheet) isTitle(row sheet.Row) bool {
	if isLeg(row.Cells[0]) {
		return false
	}
	// A label alone is a heading, such as the depot's name.
	return len(row.Cells) < min(2, len(m.labels)) || !slices.ContainsFunc(row.Cells, m.isLabel) &&
		(len(row.Cells) < 3 || len(row.Cells) < len(m.labels)/2)
}

// isHeader tells labels from legs, which look alike when ids are numbers. Then only a blank corner tells.
func (m *matrixSheet) isHeader(row sheet.Row) bool {
	labels, words := 0, 0
	for _, c := range row.Cells {
		if m.isLabel(c) {
			labels++
		}
		if !isLeg(c) {
			words++
		}
	}
	corner := row.At(m.left)
	return 2*words > len(row.Cells) || !isLeg(corner) && labels > 0 && 2*labels >= min(len(m.labels), len(row.Cells))
}

func (m *matrixSheet) labelled() bool { return m.header.Number > 0 }

// read returns the matrix, or nil after a fault. A labelled sheet gives the rows of m.labels in that order.
func (m *matrixSheet) read() *models.Matrix {
	size, columns := m.layOut()
	switch {
	case columns == nil:
		return nil
	case size > models.MaxMatrixSize:
		m.fail(m.place(0), "the matrix has %d rows, and the limit is %d", size, models.MaxMatrixSize)
		return nil
	case size > 2 && m.filled < size*(size-1)/4:
		m.fail(m.place(0), "most of the matrix is empty; fill at least one half of it, with - where there is no road")
		return nil
	}
	matrix := &models.Matrix{Size: size, Cells: slices.Repeat([]float64{math.NaN()}, size*size)}
	seen := make([]bool, size)
	position := 0
	for row := range m.rowsAfter(m.above) {
		from, wanted := m.rowOf(row, position, columns)
		if position++; !wanted {
			continue
		}
		if seen[from] {
			m.fail(m.cellPlace(row.Number, m.left), "there is already a row for %.60q", m.labels[from])
		}
		seen[from] = true
		for _, c := range row.Cells {
			if to := columns[c.Column]; to >= 0 {
				matrix.Cells[from*size+to] = m.leg(row.Number, c)
			}
		}
	}
	if m.labelled() && !m.requireAll(seen, "row") {
		return nil
	}
	m.fillBlanks(matrix)
	return matrix
}

// layOut returns the matrix's size, and its column (or -1) for each column of the sheet.
func (m *matrixSheet) layOut() (size int, columns []int) {
	columns = slices.Repeat([]int{-1}, sheet.MaxColumns)
	if !m.labelled() {
		if width := m.right - m.left + 1; width != m.rows {
			m.fail(m.place(0), "the matrix has %d rows and %d columns, but must be square; "+
				"if its first row is ids, put them down the first column too and leave the corner empty", m.rows, width)
			return 0, nil
		}
		for i := range m.rows {
			columns[m.left+i] = i
		}
		return m.rows, columns
	}
	seen := make([]bool, len(m.labels))
	for _, c := range m.header.Cells {
		if i, known := m.index.find(c.Text); known {
			if seen[i] {
				m.fail(m.cellPlace(m.header.Number, c.Column), "there is already a column for %.60q", m.labels[i])
			}
			columns[c.Column], seen[i] = i, true
		}
	}
	if last := m.header.Cells[len(m.header.Cells)-1].Column; m.right > last && m.isCSV() {
		m.fail(m.place(0), "some rows have more cells than the header")
		return 0, nil
	}
	if !m.requireAll(seen, "column") {
		return 0, nil
	}
	return len(m.labels), columns
}

// rowOf returns the matrix row for a row of the body. One with no label is in the order of the columns.
func (m *matrixSheet) rowOf(row sheet.Row, position int, columns []int) (int, bool) {
	if m.labelledRows {
		return m.index.find(row.At(m.left).Text)
	}
	if m.left+position >= len(columns) {
		return 0, false
	}
	return columns[m.left+position], columns[m.left+position] >= 0
}

func (m *matrixSheet) requireAll(seen []bool, what string) bool {
	for i, found := range seen {
		if !found {
			m.fail(m.place(0), "there is no %s for %.60q", what, m.labels[i])
		}
	}
	return !slices.Contains(seen, false)
}

func (m *matrixSheet) leg(row int, c sheet.Cell) float64 {
	var value float64
	var err error
	if m.holdsTimes {
		var t clock.Moment
		t, err = m.moment(row, c, 1)
		value = t.Minutes
	} else {
		value, err = m.number(row, c)
	}
	switch {
	case err != nil && isNoRoad(c):
		return math.Inf(1)
	case err != nil:
		m.fail(m.cellPlace(row, c.Column), "%v", err)
	case value < 0:
		m.fail(m.cellPlace(row, c.Column), "%v is negative; write - where there is no road", value)
	}
	return max(value, 0)
}

// fillBlanks settles the empty cells, which are NaN until then.
func (m *matrixSheet) fillBlanks(matrix *models.Matrix) {
	n := matrix.Size
	var blankAbove, blankBelow int
	for i := range n {
		for j := range i {
			if math.IsNaN(matrix.At(i, j)) {
				blankBelow++
			}
			if math.IsNaN(matrix.At(j, i)) {
				blankAbove++
			}
		}
	}
	half := n * (n - 1) / 2
	mirror := half > 0 && max(blankAbove, blankBelow) == half
	if mirror {
		m.warn(m.place(0), "half of the matrix is empty, so each leg is taken to be the same both ways")
	}
	holes := 0
	for at, value := range matrix.Cells {
		switch i, j := at/n, at%n; {
		case !math.IsNaN(value):
		case i == j:
			matrix.Cells[at] = 0
		case mirror && !math.IsNaN(matrix.At(j, i)):
			matrix.Cells[at] = matrix.At(j, i)
		default:
			matrix.Cells[at] = math.Inf(1)
			holes++
		}
	}
	if holes > 0 {
		m.warn(m.place(0), "empty cells are taken to mean no road, and there are %d", holes)
	}
}
