-- KEYS[1] is a namespace's hash. ARGV is "read" and perhaps a field, or
-- "swap", the server, the namespace's record, a field, its old value and its new one.
local hash = KEYS[1]

-- A restart changes the first, and a promotion the second.
local run = string.match(redis.call('INFO', 'server'), 'run_id:(%w+)')
local history = string.match(redis.call('INFO', 'replication'), 'master_replid:(%w+)')
local server = (run or '') .. '/' .. (history or '')

local function get(field)
  return redis.call('HGET', hash, field) or ''
end

if ARGV[1] == 'swap' then
  if server ~= ARGV[2] or get('namespace') ~= ARGV[3] or get(ARGV[4]) ~= ARGV[5] then
    return 0
  end
  redis.call('HSET', hash, ARGV[4], ARGV[6])
  return 1
end

local entries = {}
if ARGV[2] then
  for _, field in ipairs({ 'namespace', ARGV[2] }) do
    local value = redis.call('HGET', hash, field)
    if value then
      table.insert(entries, field)
      table.insert(entries, value)
    end
  end
else
  entries = redis.call('HGETALL', hash)
end
local time = redis.call('TIME')
return { time[1], time[2], server, entries }
