package segment

// Costs has one for each phone. Every stage queues segments, so each takes 16 bits, in units of costUnit.
type Costs [MaxPhones]uint16

const costUnit = 1.0 / 2048

// Of returns a phone's cost.
func (c *Costs) Of(phone uint8) float32 { return float32(c[phone]) * costUnit }

// Set takes a cost from 0 to under 32.
func (c *Costs) Set(phone uint8, cost float32) { c[phone] = uint16(cost/costUnit + 0.5) }
