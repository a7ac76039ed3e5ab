extends Node
## Draws each view that the page asks for, and answers with a PNG. studio.py describes the views.

const PAGE := Vector2(100.0, 80.0)
# Puts the normal, in the world's axes, where the light would go, and undoes the encoding as sRGB.
const SHOW_NORMALS := """
void light() {
	vec3 stored = 0.5 + 0.5 * (INV_VIEW_MATRIX * vec4(NORMAL, 0.0)).xyz;
	SPECULAR_LIGHT = pow((stored + 0.055) / 1.055, vec3(2.4));
}
"""

var _shaders: Dictionary[String, Shader] = {}


func _ready() -> void:
	while true:
		await get_tree().process_frame
		var asked: Variant = JavaScriptBridge.eval("globalThis.views.shift()")
		if asked is String:
			var text: String = asked
			var view: Dictionary = JSON.parse_string(text)
			var picture := await _picture(view)
			JavaScriptBridge.eval("answer('%s')" % Marshalls.raw_to_base64(picture.save_png_to_buffer()))


func _picture(view: Dictionary) -> Image:
	var corners: Array = view["region"]
	var region := Rect2(corners[0], corners[1], corners[2] - corners[0], corners[3] - corners[1])
	var tilt: float = view["tilt"]
	var viewport := SubViewport.new()
	viewport.size = Vector2i((region.size * view["size"] / region.size.x).round())
	viewport.own_world_3d = true
	viewport.render_target_update_mode = SubViewport.UPDATE_ALWAYS

	var camera := Camera3D.new()
	camera.set_orthogonal(region.size.y, 9000.0, 11000.0)
	camera.environment = Environment.new()
	camera.environment.ambient_light_source = Environment.AMBIENT_SOURCE_DISABLED
	camera.environment.reflected_light_source = Environment.REFLECTION_SOURCE_DISABLED
	camera.rotate_x(tilt)
	var middle := region.get_center()
	# The sheet is stretched, so that a tilted view has the same pixels on the page as one from above.
	var stretch := 1.0 / cos(tilt)
	camera.position = Vector3(PAGE.x - middle.x if view["is_mirrored"] else middle.x, -stretch * middle.y, 0.0)
	camera.translate_object_local(Vector3(0.0, 0.0, 10000.0))

	var lamp := DirectionalLight3D.new()
	lamp.rotate_x(-PI / 4.0)
	var sheet := MeshInstance3D.new()
	sheet.mesh = _sheet(Vector2(PAGE.x, stretch * PAGE.y), view["is_mirrored"])
	sheet.material_override = _material(view)
	for node: Node in [camera, lamp, sheet]:
		viewport.add_child(node)
	add_child(viewport)
	await RenderingServer.frame_post_draw
	var picture := viewport.get_texture().get_image()
	viewport.queue_free()
	return picture


func _sheet(size: Vector2, is_mirrored: bool) -> Mesh:
	var builder := SurfaceTool.new()
	builder.begin(Mesh.PRIMITIVE_TRIANGLES)
	for corner: Vector2 in [Vector2.ZERO, Vector2.RIGHT, Vector2.ONE, Vector2.ZERO, Vector2.ONE, Vector2.DOWN]:
		builder.set_normal(Vector3.BACK)
		builder.set_uv(Vector2(1.0 - corner.x if is_mirrored else corner.x, corner.y))
		builder.add_vertex(Vector3(corner.x * size.x, -corner.y * size.y, 0.0))
	builder.generate_tangents()
	return builder.commit()


func _material(view: Dictionary) -> Material:
	var baked: BaseMaterial3D = _preset(view) if view["preset"] else StandardMaterial3D.new()
	if not view["map"]:
		return baked
	var material := GraverMaterial.replacing(baked, load("res://%s" % view["map"]) as GraverMap)
	var engraved := material as GraverMaterial
	if not engraved:
		return material
	engraved.parallax = view["tilt"] != 0.0
	if view["is_saved"]:
		ResourceSaver.save(engraved, "user://saved.tres")
		print("saved %d bytes" % FileAccess.get_file_as_bytes("user://saved.tres").size())
		engraved = ResourceLoader.load("user://saved.tres", "", ResourceLoader.CACHE_MODE_IGNORE)
	if view["shows"] == "normals":
		var code := engraved.shader.code + SHOW_NORMALS
		if not _shaders.has(code):
			_shaders[code] = Shader.new()
			_shaders[code].code = code
		engraved.shader = _shaders[code]
		engraved.map.bind(engraved)
	return engraved


func _preset(view: Dictionary) -> ORMMaterial3D:
	var maps: Dictionary[String, Texture2D] = {}
	for map: String in ["albedo", "normal", "orm", "height"]:
		var image := Image.new()
		image.load_png_from_buffer(FileAccess.get_file_as_bytes("res://%s_%s.png" % [view["preset"], map]))
		image.convert(Image.FORMAT_RGBA8)
		maps[map] = ImageTexture.create_from_image(image)
	var material := ORMMaterial3D.new()
	material.albedo_texture = maps["albedo"]
	material.orm_texture = maps["orm"]
	material.normal_enabled = true
	material.normal_texture = maps["normal"]
	material.specular_mode = BaseMaterial3D.SPECULAR_DISABLED
	material.diffuse_mode = BaseMaterial3D.DIFFUSE_LAMBERT
	if view["shows"] == "rows":
		# Grey grows down the page, so a pixel tells which row it was taken from.
		var ramp := GradientTexture2D.new()
		ramp.gradient = Gradient.new()
		ramp.fill_to = Vector2.DOWN
		material.albedo_texture = ramp
		material.shading_mode = BaseMaterial3D.SHADING_MODE_UNSHADED
		material.heightmap_enabled = view["heightmap_scale"] > 0.0
		material.heightmap_texture = maps["height"]
		material.heightmap_scale = view["heightmap_scale"]
	return material
