-- Keeps the record ARGV[1] under KEYS[1] for ARGV[2] milliseconds, unless there is one already,
-- which is then returned. KEYS[2] lists the records by age, to hold their number to ARGV[3]:
-- the same Redis may keep the leases, and must not be filled up.
local earlier = redis.call('GET', KEYS[1])
if earlier then
  return earlier
end
local time = redis.call('TIME')
redis.call('ZADD', KEYS[2], time[1] * 1e6 + time[2], KEYS[1])
redis.call('SET', KEYS[1], ARGV[1], 'PX', ARGV[2])
redis.call('PEXPIRE', KEYS[2], ARGV[2])
-- A few at a time, so that a lowered bound does not stall Redis.
local excess = math.min(redis.call('ZCARD', KEYS[2]) - ARGV[3], 8)
if excess > 0 then
  local oldest = redis.call('ZPOPMIN', KEYS[2], excess)
  for index = 1, #oldest, 2 do
    redis.call('DEL', oldest[index])
  end
end
return false
