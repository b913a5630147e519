package tabular

import (
	"slices"
	"strings"
)

// optionalRule marks the fields of a rule whose headings a user may also have for something else.
// The rule is named by its key in the JSON problem.
func optionalRule(rule string, fields ...field) []field {
	fields = slices.Clone(fields)
	for i := range fields {
		fields[i].rule = rule
	}
	return fields
}

func ruleField(key string, m measure, aliases string) field {
	return optionalRule(key, newField(key, m, aliases))[0]
}

// prefixed returns the fields of a part of a row, such as a shipment's pickup. The first prefix makes their keys.
func prefixed(prefixes string, fields ...field) (all []field) {
	for _, f := range fields {
		var names []string
		for prefix := range strings.FieldsSeq(prefixes) {
			for _, name := range f.names {
				names = append(names, prefix+"_"+name)
			}
			names = append(names, f.key+"_"+prefix)
		}
		all = append(all, field{key: names[0], measure: f.measure, names: names})
	}
	return all
}

// alsoHeaded gives one of the fields more headings.
func alsoHeaded(fields []field, key, aliases string) []field {
	f := &fields[slices.IndexFunc(fields, func(f field) bool { return f.key == key })]
	f.names = append(slices.Clip(f.names), strings.Fields(aliases)...)
	return fields
}

// termFields are the rules of time that orders and the ends of shipments share.
var termFields = slices.Concat(
	optionalRule("late_cost_per_hour",
		newField("late_cost_per_hour", money, "lateness_cost_per_hour late_penalty_per_hour cost_per_hour_late cost_per_late_hour"),
		newField("max_late", duration, "max_lateness max_delay")),
	[]field{ruleField("service_by_class", plain, ""), ruleField("setup_by_class", plain, "")})

var priorityField = ruleField("priority", plain, "priority_0_100")

var orderRuleFields = slices.Concat(termFields, []field{
	priorityField,
	ruleField("pickup", load, "pickup_quantity pickup_qty pick_up returns return return_quantity return_qty collect collection"),
	ruleField("release", plain, "release_time goods_ready ready_at_depot"),
	ruleField("service_per_unit", duration, "service_time_per_unit unloading_time_per_unit"),
})

var breakTimeFields = []field{
	newField("duration", duration, "length"),
	newField("start", plain, "from start_time"),
	newField("end", plain, "to until end_time"),
	newField("window_start", timeOfDay, "earliest earliest_start window_from"),
	newField("window_end", timeOfDay, "latest latest_start window_to"),
	newField("windows", timeOfDay, "window time_window time_windows"),
	newField("always", plain, "mandatory required"),
	newField("max_load", load, ""),
}

var breakFields = slices.Concat(breakTimeFields, []field{
	newField("vehicle", plain, "vehicles vehicle_type vehicle_id truck plate"),
	newField("id", plain, "break break_id name"),
})

var vehicleRuleFields = slices.Concat(
	optionalRule("reload",
		newField("reload", plain, "reloads can_reload multi_trip"),
		newField("reload_depots", plain, "reload_depot reload_at"),
		newField("reload_duration", duration, "reload_time reloading_time"),
		newField("max_trips", plain, "reload_max_trips trips_per_day trips")),
	optionalRule("breaks", alsoHeaded(prefixed("break lunch lunch_break", breakTimeFields...), "break_duration", "break lunch lunch_break")...),
	optionalRule("rest",
		newField("rest_after", duration, "max_continuous_driving"),
		newField("rest_duration", duration, "rest_time rest_length")),
	optionalRule("overtime",
		newField("overtime_after", duration, "regular_hours regular_time"),
		newField("overtime_cost_per_hour", money, "overtime_per_hour overtime_cost cost_per_overtime_hour")),
	[]field{
		ruleField("max_stops", plain, "max_drops stop_limit"),
		ruleField("max_driving", duration, "max_driving_time max_drive_time driving_limit"),
		ruleField("cost_per_driving_hour", money, "driving_cost_per_hour"),
		ruleField("cost_per_service_hour", money, "service_cost_per_hour"),
		ruleField("class", plain, "vehicle_class"),
		ruleField("profile", plain, "travel_profile"),
		ruleField("speed_factor", plain, ""),
		ruleField("open_start", plain, ""),
	})

var visitFields = slices.Concat(placeFields, stayFields, windowFields, termFields)

// shipmentFields has the stay and the terms without a prefix too, for both ends at once.
var shipmentFields = slices.Concat(
	alsoHeaded(prefixed("pickup pick_up from origin collection", visitFields...), "pickup_location", "pickup from origin pickup_id"),
	alsoHeaded(prefixed("delivery to destination dropoff drop_off drop", visitFields...), "delivery_location", "delivery to destination delivery_id"),
	stayFields, optionalRule("", termFields...), optionalRule("", priorityField),
	[]field{
		newField("id", plain, "shipment_id shipment shipment_no "+orderIDs),
		newField("quantity", load, "demand qty load"),
		newField("skills", plain, "skill required_skills"),
		newField("skip_cost", money, ""),
	})

var profileFields = []field{
	newField("profile", plain, "id name"),
	newField("speed", plain, "speed_km_h speed_kmh speed_kph"),
	newField("detour", plain, "detour_factor"),
	newField("drives_as", plain, ""),
	newField("height", plain, "height_m"),
	newField("width", plain, "width_m"),
	newField("weight", plain, "weight_t weight_tonnes"),
}

var trafficFields = []field{
	newField("from", plain, "start start_time"),
	newField("to", plain, "end end_time until"),
	newField("period", plain, "time hours window"),
	newField("factor", plain, "slowdown multiplier traffic_factor"),
	newField("profile", plain, "profiles"),
}
