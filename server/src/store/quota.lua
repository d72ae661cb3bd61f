-- Counts ARGV[1] IDs in every window, or in none. A negative number gives IDs back.
-- KEYS: a counter for each window. ARGV after the first: each window's limit (0 for none) and
-- its length in milliseconds.
-- Returns 1 or 0, and for each window its count and the milliseconds until it closes.
local ids = tonumber(ARGV[1])
local allowed, windows = 1, {}
for index, key in ipairs(KEYS) do
  local limit, length = tonumber(ARGV[2 * index]), tonumber(ARGV[2 * index + 1])
  local used, left = tonumber(redis.call('GET', key)) or 0, redis.call('PTTL', key)
  if left <= 0 then
    used, left = 0, length
  end
  if ids > 0 and limit > 0 and used + ids > limit then
    allowed = 0
  end
  windows[index] = { used, left }
end
if allowed == 1 and ids ~= 0 then
  for index, key in ipairs(KEYS) do
    local window = windows[index]
    window[1] = math.max(window[1] + ids, 0)
    redis.call('SET', key, window[1], 'PX', window[2])
  end
end
return { allowed, windows }
