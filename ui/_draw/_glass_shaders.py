"""GLSL for the building as glass."""

from ._building_shaders import PLACE, SKY
from ._shader import SLICED

_GLASS = (
    SLICED
    + """
uniform float u_light;
uniform float u_scale;
varying float v_height;
varying float v_behind;
float fade(float near, float far) { return mix(near, far, clamp(v_behind, 0.0, 1.0)); }
vec3 tinted(vec3 rgb) { return rgb * mix(vec3(0.8, 0.95, 1.12), vec3(0.6, 0.7, 0.86), u_light); }
vec3 wire() { return mix(vec3(0.8, 0.9, 1.0), vec3(0.2, 0.24, 0.3), u_light); }
"""
)

# Glass adds up colour times density, which needs no sorting.
GLASS_FACES = (
    _GLASS
    + """
varying vec3 v_colour;
varying float v_level;
void main() {
    if (is_cut_away(v_height)) discard;
    gl_FragColor = vec4(tinted(v_colour), 1.0) * mix(0.008, 0.11, v_level) * fade(1.6, 0.3);
}
"""
)

# A sketch comes near to that by plain blending.
VEIL_FACES = (
    _GLASS
    + """
uniform float u_ground;
varying vec3 v_colour;
void main() {
    if (is_cut_away(v_height)) discard;
    vec4 veil = vec4(0.8 * tinted(v_colour), 0.13 * fade(1.6, 0.3));
    gl_FragColor = mix(veil, vec4(v_colour, 0.25), u_ground);
}
"""
)

EDGES = (
    PLACE
    + """
attribute vec3 a_position;
void main() { place(a_position); }
"""
)

GLASS_EDGES = (
    _GLASS
    + """
void main() {
    if (is_cut_away(v_height)) discard;
    gl_FragColor = vec4(tinted(wire()), 1.0) * 0.2 * pow(fade(1.5, 0.35), 2.0) * u_scale;
}
"""
)

SKETCH_EDGES = (
    _GLASS
    + """
void main() {
    if (is_cut_away(v_height)) discard;
    gl_FragColor = vec4(0.8 * tinted(wire()), 0.15 * pow(fade(1.5, 0.35), 2.0) * u_scale);
}
"""
)

GLASS_FINISH = (
    SKY
    + """
uniform sampler2D u_colours;
uniform sampler2D u_ground;
void main() {
    vec4 ground = texture2D(u_ground, v_place);
    vec3 behind = mix(backdrop(), ground.rgb, 0.27 * ground.a);
    vec4 sum = texture2D(u_colours, v_place);
    // However many walls lie behind each other, they stay fainter than the people.
    float cover = mix(0.8, 0.65, u_light) * sum.a / (sum.a + 1.0);
    gl_FragColor = vec4(mix(behind, sum.rgb / max(sum.a, 0.001), cover), u_weight);
}
"""
)
