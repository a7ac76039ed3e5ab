@tool
class_name GraverMap
extends Resource
## A feature map from [code]graver encode[/code], of version 1 or 2. [method @GDScript.load] gives one
## for a .gvm file.

const GraverFile := preload("graver_file.gd")

const _WORDS_WIDTH := 4096
const _MAX_ROWS := 16384
const _PROFILE_STEPS := 1024
const _RECORD_BYTES := 136
const _MASK_WORDS := 11 * 2048
# The first action of a step that ends a layer.
const _ADD := 3

## Lines for a shader to put before it includes the decoder, which then has only the code that this
## map needs. Without them a shader serves every map, more slowly.
var definitions := ""

var _uniforms: Dictionary[StringName, Variant] = {}


## Reads the contents of a .gvm file. If they are damaged or newer, it reports that under
## [param title] and keeps what it held.
func parse(bytes: PackedByteArray, title := "the feature map") -> Error:
	var file := GraverFile.new(bytes)
	if file.error == OK:
		var layout := _dense_layout(file) if file.version == 1 else _tiled_layout(file)
		if file.error == OK:
			_read(file, layout)
	if file.error != OK:
		push_error("Graver cannot read %s: %s" % [title, file.cause])
	return file.error


## Gives the map to a material whose shader includes the decoder. Call it again after changing the
## shader, and keep the map while the material shows it.
func bind(material: ShaderMaterial) -> void:
	# As shader parameters, the textures would be saved with the material.
	for uniform in _uniforms:
		var value: Variant = _uniforms[uniform]
		if value is Texture2D:
			var texture: Texture2D = value
			value = texture.get_rid()
		RenderingServer.material_set_param(material.get_rid(), uniform, value)


static func _dense_layout(file: GraverFile) -> Layout:
	var layout := Layout.new()
	var head := file.chunk("HEAD", 80)
	if file.error != OK:
		return layout
	var cells := Vector2i(head.decode_u32(36), head.decode_u32(40))
	var count := (cells.x + 1) * (cells.y + 1)
	layout.heads = [head]
	layout.slices = head.decode_u32(44)
	file.check(layout.slices in [1, 2], "it has %d slices" % layout.slices)
	var last := str(layout.slices - 1)
	var corners := Vector2i(file.place("COR0", 8 * count).x, file.place("COR" + last, 8 * count).x) / 4
	var words := Vector2i(file.place("CEL0", 4 * count).x, file.place("CEL" + last, 4 * count).x) / 4
	layout.corners = Vector4i(corners.x, 2, 2 * (cells.x + 1), corners.y - corners.x)
	layout.cells = Vector4i(words.x, 1, cells.x + 1, words.y - words.x)
	layout.level_size = (cells + Vector2i.ONE) / 2
	layout.level_count = _level_sizes(layout.level_size).size()
	return layout


static func _tiled_layout(file: GraverFile) -> Layout:
	var layout := Layout.new()
	var sizes := file.chunk("SIZE", 36).to_int32_array()
	var maps := file.chunk("MAPS")
	file.check(maps.size() > 0 and maps.size() % _RECORD_BYTES == 0, "MAPS has the wrong size")
	if file.error != OK:
		return layout
	for start in range(0, maps.size(), _RECORD_BYTES):
		layout.heads.append(maps.slice(start, start + _RECORD_BYTES))
	layout.slices = sizes[5]
	layout.profile_rows = 2 + layout.heads.size()
	var atlas := file.place("ATLS", 4 * sizes[0] * sizes[1] * sizes[2])
	var tiles := file.place("TILE", 8 * sizes[3] * sizes[4] * sizes[5])
	layout.corners = Vector4i(atlas.x >> 2, sizes[2], sizes[2] * sizes[0], 0)
	layout.cells = Vector4i(tiles.x >> 2, 2, 2 * sizes[3], 2 * sizes[3] * sizes[4])
	layout.level_size = Vector2i(sizes[6], sizes[7])
	layout.level_count = sizes[8]
	return layout


func _read(file: GraverFile, layout: Layout) -> void:
	var numbers := file.chunk("PARM", 48).to_float32_array()
	var profiles := file.chunk("PROF", 16 * _PROFILE_STEPS * layout.profile_rows)
	var pools: Array[Vector2i] = [file.place("ARCS"), file.place("LIST"), file.place("SEGS")]
	var rows := ceili(file.bytes.size() / (4.0 * _WORDS_WIDTH))
	file.check(rows <= _MAX_ROWS, "it is too large for a texture")
	var means := _levels(file, "MEAN", layout)
	var squares := _levels(file, "SQRS", layout)
	var steps := profiles.slice(16 * _PROFILE_STEPS, 32 * _PROFILE_STEPS).to_float32_array()
	_check_steps(file, steps, layout.heads.size())
	if file.error != OK:
		return
	var words := file.bytes.duplicate()
	words.resize(4 * _WORDS_WIDTH * rows)
	var mask := maxi(pools[1].y - 4 * _MASK_WORDS, 0) + pools[1].x
	_uniforms = {
		&"graver_words": _texture(Vector2i(_WORDS_WIDTH, rows), false, Image.FORMAT_RGBA8, words),
		&"graver_profile_texture":
		_texture(Vector2i(_PROFILE_STEPS, layout.profile_rows), false, Image.FORMAT_RGBAF, profiles),
		&"graver_mean_texture": means,
		&"graver_square_texture": squares,
		&"graver_page": Vector4(numbers[0], numbers[1], numbers[2], numbers[3]),
		&"graver_cut_numbers": Vector4(numbers[4], numbers[5], numbers[6], numbers[7]),
		&"graver_bevel": Vector4(numbers[8], numbers[9], numbers[10], numbers[11]),
		&"graver_corner_layout": layout.corners,
		&"graver_cell_layout": layout.cells,
		&"graver_pool_starts": Vector4i(pools[0].x, pools[1].x, pools[2].x, mask) / 4,
		&"graver_counts": Vector3i(layout.slices, layout.profile_rows, layout.level_count),
	}
	var needs := _needs_of_maps(layout.heads)
	needs["FORMAT_1"] = file.version == 1
	needs["FORMAT_2"] = file.version == 2
	needs["WIDE_CORNERS"] = layout.corners.y == 2
	needs["NARROW_CORNERS"] = layout.corners.y == 1
	needs["CUT_CELLS"] = pools[0].y > 0
	needs["LIST_CELLS"] = pools[2].y > 0
	needs["WRAPS"] = numbers[2] + numbers[3] > 0.0
	for switch: String in ["LAYERS", "BLENDS", "CHAINS"]:
		needs[switch] = layout.heads.size() > 1 or (file.version == 2 and steps[1] != _ADD)
	definitions = ""
	for switch in needs:
		definitions += "" if needs[switch] else "#define GRAVER_NO_%s\n" % switch
	emit_changed()


static func _needs_of_maps(heads: Array[PackedByteArray]) -> Dictionary[String, bool]:
	var needs: Dictionary[String, bool] = {}
	for head in heads:
		var is_swept := head.size() == _RECORD_BYTES and head.decode_double(80) > 0.0
		var own: Dictionary[String, bool] = {
			"TWO_LAYERS": head.decode_u32(44) > 1,
			"FILLS": head.decode_u32(48) & 2 != 0,
			"ARC_PAIRS": head.decode_u32(52) in [2, 3],
			"SWEEPS": is_swept,
			"EVEN_CUTS": not is_swept,
			"PATTERNS": is_swept and head.decode_u32(96) & 2 != 0,
		}
		for switch in own:
			needs[switch] = own[switch] or (needs.has(switch) and needs[switch])
	return needs


# A step that led backwards would hang the GPU. The last one in use ends a layer.
static func _check_steps(file: GraverFile, steps: PackedFloat32Array, map_count: int) -> void:
	var count := steps.size() >> 2
	while count > 0 and steps[4 * count - 3] < _ADD:
		count -= 1
	var is_sound := count > 0 or steps.is_empty()
	for step in count:
		var next := steps[4 * step + 2]
		var ends_or_goes_on := steps[4 * step + 1] >= _ADD or (next > step and next < count)
		is_sound = is_sound and ends_or_goes_on and steps[4 * step] < map_count
	file.check(is_sound, "its layers do not add up")


static func _levels(file: GraverFile, tag: String, layout: Layout) -> ImageTexture:
	var sizes := _level_sizes(layout.level_size)
	var ends: Array[int] = [0]
	for size in sizes:
		ends.append(ends[-1] + 8 * size.x * size.y)
	var count := layout.level_count
	if not file.check(count >= 1 and count <= sizes.size(), "its levels have no size"):
		return null
	var texels := file.chunk(tag, ends[count])
	if file.error != OK:
		return null
	# Godot wants every level, but the shader reads none past the file's.
	texels.resize(ends[-1])
	return _texture(layout.level_size, true, Image.FORMAT_RGBAH, texels)


static func _level_sizes(finest: Vector2i) -> Array[Vector2i]:
	var sizes: Array[Vector2i] = []
	var size := finest
	while mini(finest.x, finest.y) > 0 and size != Vector2i.ZERO:
		sizes.append(size.maxi(1))
		size /= 2
	return sizes


static func _texture(size: Vector2i, has_levels: bool, format: Image.Format, data: PackedByteArray) -> ImageTexture:
	return ImageTexture.create_from_image(Image.create_from_data(size.x, size.y, has_levels, format, data))


# Where the two versions differ.
class Layout:
	var heads: Array[PackedByteArray] = []
	# Each is the first word, and the words in a texel, a row and a slice.
	var corners := Vector4i.ZERO
	var cells := Vector4i.ZERO
	var slices := 0
	var profile_rows := 1
	var level_size := Vector2i.ZERO
	var level_count := 0
