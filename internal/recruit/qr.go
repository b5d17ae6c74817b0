package recruit

import (
	"fmt"
	"image/color"

	"github.com/boombuler/barcode/qr"
)

// QRCode draws an address as SVG, which prints sharply at any size.
func QRCode(address string) ([]byte, error) {
	code, err := qr.Encode(address, qr.M, qr.Auto)
	if err != nil {
		return nil, err
	}
	const quietZone = 4 // modules of white on each side, which readers need
	size := code.Bounds().Dx()
	svg := fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %[1]d %[1]d" shape-rendering="crispEdges">`+
		`<rect width="%[1]d" height="%[1]d" fill="#fff"/><path d="`, size+2*quietZone)
	for y := range size {
		for x := range size {
			if color.GrayModel.Convert(code.At(x, y)) == (color.Gray{}) {
				svg = fmt.Appendf(svg, "M%d %dh1v1h-1z", x+quietZone, y+quietZone)
			}
		}
	}
	return append(svg, `"/></svg>`...), nil
}
