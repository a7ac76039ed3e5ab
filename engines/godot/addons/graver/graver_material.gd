@tool
class_name GraverMaterial
extends ShaderMaterial
## A lit surface with a [GraverMap] engraved in its UVs. Its colour, finish and inlay are shader
## parameters. The mesh needs tangents, as it does for a normal map.

const _SURFACE := preload("surface.gdshaderinc")

# Maps that need the same code share a shader.
static var _shaders: Dictionary[String, Shader] = {}

## Without one, the surface is bare.
@export var map: GraverMap:
	set(value):
		if map:
			map.changed.disconnect(_update)
		map = value
		if map:
			map.changed.connect(_update)
		_update()

## Whether walls hide what lies behind them.
@export var parallax := false:
	set(value):
		parallax = value
		_update()


func _init() -> void:
	_update()


## A material with the colour and finish of [param baked], and [param engraving] in place of its
## normal map. Returns [param baked] itself if the map did not load.
static func replacing(baked: BaseMaterial3D, engraving: GraverMap) -> Material:
	if not engraving:
		return baked
	var material := GraverMaterial.new()
	material.map = engraving
	material.set_shader_parameter(&"albedo", baked.albedo_color)
	material.set_shader_parameter(&"albedo_texture", baked.albedo_texture)
	var is_packed := baked is ORMMaterial3D
	material.set_shader_parameter(&"roughness", 1.0 if is_packed else baked.roughness)
	material.set_shader_parameter(&"metallic", 1.0 if is_packed else baked.metallic)
	# A model from glTF has its roughness and metalness in the same two channels.
	var is_from_gltf := baked.roughness_texture_channel == BaseMaterial3D.TEXTURE_CHANNEL_GREEN
	if is_packed or is_from_gltf:
		material.set_shader_parameter(&"orm_texture", baked.orm_texture if is_packed else baked.roughness_texture)
	material.set_shader_parameter(&"uv_scale", Vector2(baked.uv1_scale.x, baked.uv1_scale.y))
	material.set_shader_parameter(&"uv_offset", Vector2(baked.uv1_offset.x, baked.uv1_offset.y))
	return material


func _update() -> void:
	var definitions := map.definitions if map and map.definitions else "#define GRAVER_BARE\n"
	if parallax:
		definitions += "#define GRAVER_USE_PARALLAX\n"
	if not _shaders.has(definitions):
		var made := Shader.new()
		made.code = 'shader_type spatial;\n%s#include "%s"\n' % [definitions, _SURFACE.resource_path]
		_shaders[definitions] = made
	shader = _shaders[definitions]
	if map:
		map.bind(self)
