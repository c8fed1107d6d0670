import { Lazy } from 'rdd-ts'
import { measurePlans } from './plans.js'

void measurePlans(Lazy.runWith({ memoryLimit: 256 * 2 ** 20 }))
