"""GLSL for people who are too far away for a figure: a pawn on one card, or a plain dot."""

CARD = """
attribute vec4 a_person;  // the floor under them, and their radius
attribute vec3 a_colour;
uniform vec2 u_size;
uniform float u_focal;
uniform float u_scale;
uniform float u_height;
varying vec3 v_colour;
varying vec4 v_figure;  // in radii: across, up from the feet, the figure's length, one pixel

void main() {
    float radius = a_person.w;
    vec3 low = a_person.xyz + vec3(0.0, 0.0, 0.6 * radius);
    vec3 high = a_person.xyz + vec3(0.0, 0.0, u_height - 0.7 * radius);
    // The card stands at the body's near side, but never so far out as to cross a wall.
    vec4 feet = u_transform * vec4(low + 0.9 * radius * normalize(u_eye - low), 1.0);
    vec4 head = u_transform * vec4(high + 0.9 * radius * normalize(u_eye - high), 1.0);
    vec2 axis = (head.xy / head.w - feet.xy / feet.w) * u_size * 0.5;
    vec2 up = length(axis) > 0.01 ? normalize(axis) : vec2(0.0, 1.0);
    // True size, but never too thin to see.
    float pixels = max(radius * u_focal / feet.w, 1.25 * u_scale);
    vec2 corner = a_corner * (pixels + 0.5);
    float top = 0.5 * a_corner.y + 0.5;
    vec4 end = mix(feet, head, top);
    vec2 offset = corner.x * vec2(up.y, -up.x) + corner.y * up;
    gl_Position = vec4(end.xyz / end.w + vec3(2.0 * offset / u_size, 0.0), 1.0);
    if (min(feet.w, head.w) < 0.3) gl_Position = vec4(0.0, 0.0, 2.0, 1.0);
    v_figure = vec4(corner.x, corner.y + top * length(axis), length(axis), 1.0) / pixels;
    v_colour = a_colour;
}
"""

CARD_SHAPE = """
varying vec3 v_colour;
varying vec4 v_figure;

void main() {
    vec2 point = v_figure.xy;
    float span = v_figure.z, pixel = v_figure.w;
    // A body that widens to the shoulders, under a round head. From afar it is a plain bar.
    float detail = 1.0 - smoothstep(0.35, 0.8, pixel);
    float shoulders = span * 0.79;
    float along = clamp(point.y, 0.0, shoulders);
    float width = mix(1.0, mix(0.58, 1.0, along / max(shoulders, 0.001)), detail);
    vec2 from_body = point - vec2(0.0, along), from_head = point - vec2(0.0, span);
    float body = length(from_body) - width, head = length(from_head) - 0.72;
    float cover = clamp(0.5 - min(body, head) / pixel, 0.0, 1.0);
    if (cover < 0.25) discard;

    vec2 slope = head < max(body, 0.0) ? from_head / 0.72 : from_body / width;
    float facing = sqrt(max(1.0 - dot(slope, slope), 0.0));
    float light = 0.5 + 0.55 * facing + dot(slope, vec2(-0.14, 0.16));
    light *= mix(0.7, 1.03, clamp(point.y / max(shoulders, 0.001) + step(span, 1.0), 0.0, 1.0));
    gl_FragColor = vec4(v_colour * mix(0.98, light, 0.6 + 0.4 * detail), cover);
}
"""

DOT = """
attribute vec3 a_place;  // the floor under them
attribute vec3 a_colour;
uniform mat4 u_transform;
uniform vec3 u_eye;
uniform float u_focal;
uniform float u_scale;
varying vec3 v_colour;
void main() {
    vec3 chest = a_place + vec3(0.0, 0.0, 1.15);
    gl_Position = u_transform * vec4(chest + 0.2 * normalize(u_eye - chest), 1.0);
    gl_PointSize = max(0.55 * u_focal / gl_Position.w, 2.0 * u_scale);
    v_colour = 0.95 * a_colour;
}
"""

DOT_SHAPE = """
varying vec3 v_colour;
void main() { gl_FragColor = vec4(v_colour, 1.0); }
"""
