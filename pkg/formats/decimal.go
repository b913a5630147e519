package formats

import (
	"strconv"

	"github.com/kervan-vrp/kervan/internal/files/words"
)

// appendDecimal writes a number in full, with the fewest digits that read back as the same.
func appendDecimal(to []byte, x float64) []byte {
	if n, whole := words.Whole(x); whole {
		return strconv.AppendInt(to, int64(n), 10)
	}
	return strconv.AppendFloat(to, x, 'f', -1, 64)
}
