package profile

import (
	"strconv"
	"strings"
	"time"
)

// Each reader here returns zero for a value that it cannot read, such as "default" or "none".

// quantity splits a value into the number that it starts with and the rest, in lower case.
func quantity(value string) (float64, string) {
	if value == "" {
		return 0, ""
	}
	value = strings.TrimSpace(value)
	unit := strings.TrimLeft(value, "0123456789.,")
	number, err := strconv.ParseFloat(strings.Replace(value[:len(value)-len(unit)], ",", ".", 1), 64)
	if err != nil {
		return 0, ""
	}
	return number, strings.ToLower(strings.TrimSpace(unit))
}

// metres reads "3.5", "3,5 m", "350 cm", "11 ft" and `11'6"`.
func metres(value string) float64 {
	const foot, inch = 0.3048, 0.0254
	number, unit := quantity(value)
	for _, feet := range []string{"'", "’", "′", "feet", "ft"} {
		if rest, ok := strings.CutPrefix(unit, feet); ok {
			inches, _ := quantity(rest)
			return number*foot + inches*inch
		}
	}
	if strings.HasPrefix(unit, "cm") {
		return number / 100
	}
	return number
}

// tonnes reads "7.5", "7.5 t", "3500 kg", "10000 lbs" and "5 st", which is in short tons.
func tonnes(value string) float64 {
	const pound = 0.45359237e-3
	number, unit := quantity(value)
	if strings.HasPrefix(unit, "kg") || strings.HasPrefix(unit, "lb") {
		// Before these units a comma parts thousands.
		number, _ = quantity(strings.ReplaceAll(value, ",", ""))
	}
	switch {
	case strings.HasPrefix(unit, "kg"):
		return number / 1000
	case strings.HasPrefix(unit, "lb"):
		return number * pound
	case strings.HasPrefix(unit, "st"):
		return number * 2000 * pound
	}
	return number
}

// seconds reads "45" as minutes, "1:30", "1:30:00" and "PT1H30M".
func seconds(value string) float64 {
	text, iso := strings.CutPrefix(strings.TrimSpace(value), "PT")
	if !iso {
		parts := strings.Split(text, ":")
		if len(parts) > 3 {
			return 0
		}
		units := [...]string{1: "m", 2: "hm", 3: "hms"}[len(parts)]
		text = ""
		for i, part := range parts {
			text += part + units[i:i+1]
		}
	}
	duration, _ := time.ParseDuration(strings.ToLower(text))
	return max(0, duration.Seconds())
}
